package rsfr.models.internal.paper;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;
import rsfr.models.Pair;

/**
 * The paper's synthetic scenes: 5 sinusoids with amplitudes from CN(0, 1) on a grid of 512 cells,
 * seen through 64 of the 512 samples. One dimension is a grid with a single row.
 */
public final class HarmonicScenes implements PairSource {
  /** The property of a model file that names the scenes it was trained for. */
  public static final String PROPERTY = "scenes";

  public static final HarmonicScenes PAPER_1D = new HarmonicScenes("paper-1d", 1, 1);
  public static final HarmonicScenes PAPER_2D = new HarmonicScenes("paper-2d", 8, 2);

  public static final int CELLS = 512;
  static final int SAMPLES = 64;
  private static final int SINUSOIDS = 5;
  private static final double TRAINING_NOISE_POWER = 0.4;
  private static final double MAX_NOISE_POWER = 10;
  private static final int SCENES_PER_NOISY_SCENE = 32;
  private static final int PAIRS_FOR_THE_DICTIONARY = 50_000;

  private final String name;
  private final int rows;
  private final int[] samples;

  private HarmonicScenes(String name, int rows, long samplingSeed) {
    this.name = name;
    this.rows = rows;
    samples = choose(SAMPLES, new SplittableRandom(samplingSeed));
  }

  /** Returns the same scenes, seen through another random choice of samples. */
  HarmonicScenes resampled(long seed) {
    return new HarmonicScenes(name, rows, seed);
  }

  @Override
  public String description() {
    return name;
  }

  @Override
  public List<Integer> shape() {
    return rows == 1 ? List.of(CELLS) : List.of(rows, columns());
  }

  public int rows() {
    return rows;
  }

  public int columns() {
    return CELLS / rows;
  }

  /** Returns where the sample lies among all 512, in row-major order. */
  int sampleIndex(int sample) {
    return samples[sample];
  }

  /** Returns the true dictionary. */
  public DenseMatrix dictionary() {
    return DenseMatrix.fourier(new int[] {rows, columns()}, samples);
  }

  /** As in the paper, a network learns nothing of the dictionary but what the pairs tell. */
  @Override
  public DenseMatrix startingDictionary(SplittableRandom random) {
    return DictionaryEstimate.from(
        Stream.generate(() -> draw(random)).limit(PAIRS_FOR_THE_DICTIONARY), SAMPLES, CELLS);
  }

  @Override
  public Map<String, String> properties() {
    return Map.of(PROPERTY, name);
  }

  /**
   * Draws at the paper's noise power. A few scenes are far noisier, or training would choose long
   * steps that diverge on the rare scene that is stronger than any it has seen.
   */
  @Override
  public Pair draw(SplittableRandom random) {
    boolean noisy = random.nextInt(SCENES_PER_NOISY_SCENE) == 0;
    double excess =
        noisy ? Math.pow(MAX_NOISE_POWER / TRAINING_NOISE_POWER, random.nextDouble()) : 1;
    return draw(random, excess * TRAINING_NOISE_POWER, 0);
  }

  /**
   * Draws a scene whose sinusoids all miss their cells by an offset along the last axis. Its {@code
   * x} holds what the Fourier transform of all 512 samples has in the cell nearest to each.
   */
  public Pair draw(SplittableRandom random, double noisePower, double offsetCells) {
    int columns = columns();
    ComplexVector y = new ComplexVector(SAMPLES);
    ComplexVector x = new ComplexVector(CELLS);
    for (int cell : choose(SINUSOIDS, random)) {
      double magnitude = Math.sqrt(-Math.log(1 - random.nextDouble()));
      double phase = random.nextDouble();
      int row = cell / columns;
      double column = cell % columns + offsetCells;
      for (int n = 0; n < SAMPLES; n++) {
        int sampleRow = samples[n] / columns;
        double cycles = (double) sampleRow * row / rows + samples[n] % columns * column / columns;
        Signals.addPhasor(y, n, magnitude, phase + cycles);
      }
      Signals.addPhasor(
          x,
          cell,
          magnitude * Signals.leakage(offsetCells, columns),
          phase + Signals.leakageCycles(offsetCells, columns));
    }
    Signals.addNoise(y, noisePower, random);
    return new Pair(y, x);
  }

  /** Returns the mean power in a sample that sinusoids with this offset leak into other cells. */
  public double leakedPower(double offsetCells) {
    return SINUSOIDS * (1 - Math.pow(Signals.leakage(offsetCells, columns()), 2));
  }

  private static int[] choose(int count, SplittableRandom random) {
    return random.ints(0, CELLS).distinct().limit(count).sorted().toArray();
  }
}
