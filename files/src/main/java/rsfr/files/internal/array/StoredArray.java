package rsfr.files.internal.array;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Numbers;

/**
 * A numeric array in a MATLAB or NumPy file, left on the disk.
 *
 * @param columnMajor the first index runs fastest
 * @param source gives the elements in the order stored, each real part before its imaginary part
 */
public record StoredArray(
    String name, List<Long> shape, boolean columnMajor, boolean complex, Source source) {

  /** Opens the elements, any number of times. */
  public interface Source {
    Numbers open() throws IOException;
  }

  /** Returns the number of elements in an array of this shape, or -1 if there can be none. */
  static long size(List<Long> shape) {
    double size = 1;
    for (long length : shape) {
      size = length < 0 ? Double.NaN : size * (double) length;
    }
    return size < 0x1p53 ? (long) size : -1;
  }

  public long size() {
    return size(shape);
  }

  public boolean isVector() {
    return shape.stream().filter(length -> length != 1).count() <= 1;
  }

  public double scalar() throws IOException {
    if (complex || size() != 1) {
      throw new BadFileException("%s must be one real number", this);
    }
    try (Numbers numbers = source.open()) {
      return numbers.next();
    }
  }

  @Override
  public String toString() {
    String lengths = shape.stream().map(String::valueOf).collect(Collectors.joining(" x "));
    return "%s (%s %s)"
        .formatted(
            BadFileException.quote(name),
            complex ? "complex" : "real",
            shape.isEmpty() ? "number" : lengths);
  }
}
