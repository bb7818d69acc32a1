package rsfr.files.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import rsfr.dsp.frontend.PulseCompression;
import rsfr.files.internal.array.MatlabArrays;
import rsfr.files.internal.array.NumpyArrays;
import rsfr.files.internal.array.StoredArray;
import rsfr.files.internal.array.Variables;
import rsfr.files.internal.csv.CsvLayout;
import rsfr.files.internal.csv.CsvTable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.FileKind;
import rsfr.files.internal.io.Names;
import rsfr.files.internal.io.Numbers;

/** Reads the transmitted pulse from a NumPy, MATLAB or CSV file. */
public final class ReferencePulse {
  private static final List<String> NAMES = List.of("referencepulse", "reference", "chirp");

  private ReferencePulse() {}

  /** Returns the pulse's samples, I before Q. */
  public static List<Float> read(Path file) throws IOException {
    return BadFileException.naming(
        file,
        () ->
            switch (FileKind.of(file)) {
              case CSV -> fromTable(file);
              case NPY -> fromArrays(new Variables(NumpyArrays.inNpy(file)));
              case NPZ -> fromArrays(new Variables(NumpyArrays.inNpz(file)));
              case MAT -> fromArrays(new Variables(MatlabArrays.in(file)));
              case SIGMF ->
                  throw new BadFileException("a reference pulse must be .npy, .npz, .mat or .csv");
            });
  }

  private static List<Float> fromTable(Path file) throws IOException {
    var layout = CsvLayout.find(ByteSource.of(file), Map.of(2, List.of("I", "Q")));
    int iColumn = layout.column(Names.I);
    int qColumn = layout.column(Names.Q);
    List<Float> iq = new ArrayList<>();
    try (CsvTable table = layout.open()) {
      while (table.next()) {
        requireLength(iq.size() / 2 + 1);
        iq.add((float) table.number(iColumn));
        iq.add((float) table.number(qColumn));
      }
    }
    return iq;
  }

  /** A phase code may be real; it then has no Q. */
  private static List<Float> fromArrays(Variables variables) throws IOException {
    StoredArray pulse =
        variables
            .where(array -> array.isVector() && array.size() > 1)
            .namedOrOnly(NAMES)
            .orElseThrow(
                () ->
                    new BadFileException(
                        "must hold one vector, or one named reference_pulse; %s",
                        variables.listing()));
    requireLength(pulse.size());
    List<Float> iq = new ArrayList<>();
    try (Numbers numbers = pulse.source().open()) {
      for (long sample = 0; sample < pulse.size(); sample++) {
        iq.add((float) numbers.next());
        iq.add(pulse.complex() ? (float) numbers.next() : 0);
      }
    }
    return iq;
  }

  private static void requireLength(long samples) throws BadFileException {
    if (samples > PulseCompression.MAX_REFERENCE_SAMPLES) {
      throw new BadFileException(
          "a reference pulse has at most %d samples", PulseCompression.MAX_REFERENCE_SAMPLES);
    }
  }
}
