package rsfr.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.files.internal.array.MatlabArrays;
import rsfr.files.internal.array.NumpyArrays;
import rsfr.files.internal.array.StoredArray;
import rsfr.files.internal.array.Variables;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.FileKind;
import rsfr.files.internal.io.Numbers;
import rsfr.models.Pair;
import rsfr.models.internal.paper.OwnPairs;

/** Reads training pairs from the arrays {@code y} and {@code x} of a NumPy or MATLAB file. */
final class PairsFile {
  /** All pairs are held in memory, and this many complex numbers take 8 GB. */
  private static final long MAX_NUMBERS = 1 << 30;

  private PairsFile() {}

  static OwnPairs read(Path file) throws IOException {
    return BadFileException.naming(file, () -> pairsIn(new Variables(arraysIn(file))));
  }

  private static List<StoredArray> arraysIn(Path file) throws IOException {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (!name.endsWith(".npz") && !name.endsWith(".mat")) {
      throw new BadFileException("pairs must be in a .npz or a .mat file");
    }
    return FileKind.of(file) == FileKind.NPZ ? NumpyArrays.inNpz(file) : MatlabArrays.in(file);
  }

  private static OwnPairs pairsIn(Variables variables) throws IOException {
    StoredArray y = find(variables, "y");
    StoredArray x = find(variables, "x");
    if (y.shape().size() != 2
        || x.shape().size() < 2
        || !x.shape().get(0).equals(y.shape().get(0))) {
      throw new BadFileException(
          "y must be pairs x samples, and x must be pairs x the grid's axes; %s",
          variables.listing());
    } else if (x.size() == 0 || y.size() == 0 || x.size() + y.size() > MAX_NUMBERS) {
      throw new BadFileException(
          "must hold from 1 to %d numbers; %s", MAX_NUMBERS, variables.listing());
    }
    List<ComplexVector> ys = rows(y);
    List<ComplexVector> xs = rows(x);
    try {
      return new OwnPairs(
          grid(x),
          IntStream.range(0, ys.size()).mapToObj(i -> new Pair(ys.get(i), xs.get(i))).toList());
    } catch (IllegalArgumentException e) {
      throw new BadFileException("%s", e.getMessage());
    }
  }

  private static StoredArray find(Variables variables, String name) throws BadFileException {
    return variables
        .named(List.of(name))
        .orElseThrow(() -> new BadFileException("has no array %s; %s", name, variables.listing()));
  }

  private static List<Integer> grid(StoredArray array) {
    return array.shape().stream().skip(1).map(Long::intValue).toList();
  }

  /** Returns a vector for each value of the first index, with the other axes in row-major order. */
  private static List<ComplexVector> rows(StoredArray array) throws IOException {
    int count = array.shape().get(0).intValue();
    int length = (int) (array.size() / count);
    int[] cells =
        array.columnMajor()
            ? rowMajorPlaces(grid(array), length)
            : IntStream.range(0, length).toArray();
    List<ComplexVector> rows =
        Stream.generate(() -> new ComplexVector(length)).limit(count).toList();
    try (Numbers numbers = array.source().open()) {
      for (int i = 0; i < count * length; i++) {
        ComplexVector row = rows.get(array.columnMajor() ? i % count : i / length);
        int cell = cells[array.columnMajor() ? i / count : i % length];
        row.add(cell, numbers.next(), array.complex() ? numbers.next() : 0);
      }
    }
    return rows;
  }

  private static int[] rowMajorPlaces(List<Integer> grid, int length) {
    int[] places = new int[length];
    for (int i = 0; i < length; i++) {
      int rest = i;
      for (int size : grid) {
        places[i] = places[i] * size + rest % size;
        rest /= size;
      }
    }
    return places;
  }
}
