package rsfr.dsp.internal.model;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one of the paper's networks lies in a {@link ModelFile}, in plain numbers. The properties are
 * {@code kind}, {@code shape}, {@code samples} and {@code layers}. The tensors are {@code
 * threshold}, and {@code filterN} and {@code inhibitionN} for layer N, each as {@code .re} and
 * {@code .im}.
 *
 * <p>LISTA's {@code W_g} would take 19 MB on a grid of 512 cells, so it is stored as one tensor
 * {@code .bf16}: the upper 16 bits of the real part, then those of the imaginary part.
 *
 * @param shape the grid's size along each axis
 */
public record NetworkLayout(String kind, List<Integer> shape, int sampleCount, int layerCount) {
  public static final int MAX_LENGTH = 1 << 20;

  private static final int MAX_LAYERS = 100;
  private static final int HALF_BITS = 16;
  private static final String LISTA = "lista";
  private static final String CONV_LISTA = "conv-lista";
  private static final List<String> KINDS = List.of(LISTA, CONV_LISTA, "lista-toeplitz");

  /**
   * A dense matrix or a convolution, from one grid to another.
   *
   * @param halved whether each part of a weight is stored in 16 bits
   */
  public record MatrixLayout(
      boolean convolves, List<Integer> output, List<Integer> input, boolean halved) {
    public int rows() {
      return size(output);
    }

    public int columns() {
      return size(input);
    }

    public int[] outputShape() {
      return output.stream().mapToInt(Integer::intValue).toArray();
    }

    public int[] inputShape() {
      return input.stream().mapToInt(Integer::intValue).toArray();
    }

    public long weightCount() {
      return convolves
          ? IntStream.range(0, input.size())
              .mapToLong(axis -> output.get(axis) + input.get(axis) - 1L)
              .reduce(1, (a, b) -> a * b)
          : (long) rows() * columns();
    }
  }

  /** One matrix's weights. */
  @SuppressWarnings("ArrayRecordComponent") // Handed on once, and never compared.
  public record StoredMatrix(MatrixLayout layout, float[] re, float[] im) {}

  /** One layer's weights. The first layer has no inhibition. */
  public record StoredLayer(
      StoredMatrix filter, @Nullable StoredMatrix inhibition, float threshold) {}

  public NetworkLayout {
    shape = List.copyOf(shape);
    double cells = shape.stream().mapToDouble(n -> Math.max(0, n)).reduce(1, (a, b) -> a * b);
    if (shape.isEmpty()
        || cells < 1
        || sampleCount < 1
        || Math.max(cells, sampleCount) > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "cells and samples must each number from 1 to %d, but are %s and %d"
              .formatted(MAX_LENGTH, shape, sampleCount));
    }
    if (layerCount < 1 || layerCount > MAX_LAYERS) {
      throw new IllegalArgumentException("layers must be from 1 to " + MAX_LAYERS);
    }
  }

  public static NetworkLayout from(ModelFile file) throws IOException {
    String kind = file.text("kind");
    if (!KINDS.contains(kind)) {
      throw new IOException("its kind is %s, and not one of %s".formatted(kind, KINDS));
    }
    return new NetworkLayout(
        kind,
        integers(file, "shape"),
        file.integer("samples", 1, MAX_LENGTH),
        file.integer("layers", 1, MAX_LAYERS));
  }

  public Map<String, String> toProperties() {
    return Map.of(
        "kind", kind,
        "shape", text(shape),
        "samples", Integer.toString(sampleCount),
        "layers", Integer.toString(layerCount));
  }

  public int cellCount() {
    return size(shape);
  }

  /** Returns the layout of {@code W_e}. ConvLISTA's runs along the flattened grid. */
  public MatrixLayout filter() {
    return new MatrixLayout(
        kind.equals(CONV_LISTA), List.of(cellCount()), List.of(sampleCount), false);
  }

  /** Returns the layout of {@code W_g}. */
  public MatrixLayout inhibition() {
    return new MatrixLayout(!kind.equals(LISTA), shape, shape, kind.equals(LISTA));
  }

  public List<StoredLayer> readLayers(ModelFile file) throws IOException {
    float[] thresholds = file.tensor("threshold", layerCount);
    List<StoredLayer> layers = new ArrayList<>();
    for (int i = 0; i < layerCount; i++) {
      layers.add(
          new StoredLayer(
              read(file, "filter" + i, filter()),
              i == 0 ? null : read(file, "inhibition" + i, inhibition()),
              thresholds[i]));
    }
    return layers;
  }

  /** Adds the layers to a file's tensors. */
  public static void writeLayers(List<StoredLayer> layers, Map<String, float[]> tensors) {
    float[] thresholds = new float[layers.size()];
    for (int i = 0; i < thresholds.length; i++) {
      StoredLayer layer = layers.get(i);
      thresholds[i] = layer.threshold();
      write(tensors, "filter" + i, layer.filter());
      StoredMatrix inhibition = layer.inhibition();
      if (inhibition != null) {
        write(tensors, "inhibition" + i, inhibition);
      }
    }
    tensors.put("threshold", thresholds);
  }

  /** Returns whole numbers as a property holds them. */
  public static String text(List<Integer> integers) {
    return integers.stream().map(String::valueOf).collect(joining(","));
  }

  /** Reads a property that {@link #text} wrote. */
  public static List<Integer> integers(ModelFile file, String key) throws IOException {
    try {
      return Arrays.stream(file.text(key).split(",", -1)).map(Integer::valueOf).toList();
    } catch (NumberFormatException e) {
      throw new IOException("property " + key + " must be whole numbers between commas", e);
    }
  }

  private static StoredMatrix read(ModelFile file, String name, MatrixLayout layout)
      throws IOException {
    long count = layout.weightCount();
    if (!layout.halved()) {
      return new StoredMatrix(
          layout, file.tensor(name + ".re", count), file.tensor(name + ".im", count));
    }
    float[] packed = file.tensor(name + ".bf16", count);
    var matrix = new StoredMatrix(layout, new float[packed.length], new float[packed.length]);
    for (int i = 0; i < packed.length; i++) {
      int bits = Float.floatToRawIntBits(packed[i]);
      matrix.re()[i] = Float.intBitsToFloat(bits >>> HALF_BITS << HALF_BITS);
      matrix.im()[i] = Float.intBitsToFloat(bits << HALF_BITS);
    }
    return matrix;
  }

  private static void write(Map<String, float[]> tensors, String name, StoredMatrix matrix) {
    if (!matrix.layout().halved()) {
      tensors.put(name + ".re", matrix.re());
      tensors.put(name + ".im", matrix.im());
      return;
    }
    float[] packed = new float[matrix.re().length];
    for (int i = 0; i < packed.length; i++) {
      packed[i] =
          Float.intBitsToFloat(upperHalf(matrix.re()[i]) << HALF_BITS | upperHalf(matrix.im()[i]));
    }
    tensors.put(name + ".bf16", packed);
  }

  private static int upperHalf(float value) {
    return (Float.floatToIntBits(value) + (1 << (HALF_BITS - 1))) >>> HALF_BITS;
  }

  private static int size(List<Integer> shape) {
    return shape.stream().reduce(1, (a, b) -> a * b);
  }
}
