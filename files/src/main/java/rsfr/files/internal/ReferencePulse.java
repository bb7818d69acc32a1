package rsfr.files.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import rsfr.dsp.frontend.PulseCompression;
import rsfr.files.internal.array.StoredArray;
import rsfr.files.internal.format.ArrayRoles;
import rsfr.files.internal.format.Formats;
import rsfr.files.internal.io.BadFileException;

/** Reads the transmitted pulse from a NumPy, MATLAB, HDF5, text or bare file. */
public final class ReferencePulse {
  private ReferencePulse() {}

  /** Returns the pulse's samples, I before Q, and tells {@code notes} what it had to assume. */
  public static List<Float> read(Path file, Consumer<String> notes) throws IOException {
    Consumer<String> named = note -> notes.accept(file + ": " + note);
    return BadFileException.naming(
        file,
        () -> {
          StoredArray found =
              new ArrayRoles(Formats.variables(file, named), named).referencePulse();
          return samples(vector(found.squeezed(), named));
        });
  }

  /** A real matrix has I and Q side by side, perhaps after an index or a time. */
  private static StoredArray vector(StoredArray array, Consumer<String> notes) throws IOException {
    if (array.isVector()) {
      return array;
    }
    int axis = array.shape().get(1) <= array.shape().get(0) ? 1 : 0;
    int first = ArrayRoles.isAxis(array.slice(axis, 0)) ? 1 : 0;
    long signals = array.shape().get(axis) - first;
    if (signals > 2) {
      throw new BadFileException("%s must be a vector, or have I and Q side by side", array);
    } else if (first == 1) {
      notes.accept(
          "the first %s rises evenly, and is taken for an index or a time"
              .formatted(axis == 1 ? "column" : "row"));
    }
    StoredArray real = array.slice(axis, first);
    return signals == 1
        ? real
        : real.with(array.slice(axis, first + 1), StoredArray.Combiner.RECTANGULAR);
  }

  /** A phase code may be real; it then has no Q. */
  private static List<Float> samples(StoredArray pulse) throws IOException {
    if (pulse.size() > PulseCompression.MAX_REFERENCE_SAMPLES) {
      throw new BadFileException(
          "a reference pulse has at most %d samples", PulseCompression.MAX_REFERENCE_SAMPLES);
    }
    List<Float> iq = new ArrayList<>();
    for (double value : pulse.head(Integer.MAX_VALUE)) {
      iq.addAll(pulse.complex() ? List.of((float) value) : List.of((float) value, 0f));
    }
    return iq;
  }
}
