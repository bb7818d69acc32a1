package rsfr.files.internal.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.array.StoredArray;
import rsfr.files.internal.array.TransposedSamples;
import rsfr.files.internal.array.Variables;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Names;
import rsfr.files.internal.io.Numbers;
import rsfr.v1.OpenFeed;

/** A MATLAB or NumPy file with a matrix of pulses by gates, and a vector of carriers. */
public final class MatrixFile implements PulseFile {
  private static final List<String> SAMPLES = List.of("samples", "iq");

  private final StoredArray samples;
  private final StoredArray carriers;
  private final @Nullable StoredArray numbers;
  private final boolean storedByPulse;
  private final Contents contents;

  public MatrixFile(Variables variables, ReadOptions options) throws IOException {
    this.samples = findSamples(variables, options.samplesVariable());
    Variables vectors = variables.where(a -> !a.complex() && a.isVector() && a.size() > 1);
    this.numbers = vectors.named(Names.PULSE).orElse(null);
    this.carriers = findCarriers(variables, vectors, options.carriersVariable());

    long pulseCount = carriers.size();
    boolean pulsesInRows = samples.shape().get(0) == pulseCount;
    if (!fits(carriers) || (numbers != null && numbers.size() != pulseCount)) {
      throw new BadFileException(
          "%s must have one real number for each pulse of %s",
          fits(carriers) ? numbers : carriers, samples);
    } else if (!pulsesInRows && !samples.isVector()) {
      options.notes().accept("each column of " + samples + " is taken for a pulse");
    }
    this.storedByPulse = samples.isVector() || pulsesInRows != samples.columnMajor();
    this.contents =
        new Contents(
            statedWaveform(variables),
            OpenFeed.getDefaultInstance(),
            surveyCarriers(),
            PulseFile.checkedPulseLength(samples.size() / pulseCount),
            pulseCount,
            countsFromOne() ? 1 : 0);
  }

  @Override
  public Contents contents() {
    return contents;
  }

  @Override
  public Cursor pulses() throws IOException {
    return new MatrixCursor();
  }

  private static StoredArray findSamples(Variables variables, @Nullable String name)
      throws BadFileException {
    Variables complex = variables.where(array -> array.complex() && array.size() > 1);
    Optional<StoredArray> found =
        name != null ? Optional.of(variables.exactly(name)) : complex.namedOrOnly(SAMPLES);
    if (found.isEmpty() && !complex.arrays().isEmpty()) {
      throw new BadFileException("name the samples with --samples; %s", variables.listing());
    } else if (found.isEmpty() || !found.get().complex()) {
      throw new BadFileException(
          "the samples must be complex, I + 1j*Q, and not real-valued; %s", variables.listing());
    }
    StoredArray samples = found.get();
    if (samples.shape().isEmpty() || samples.shape().size() > 2 || samples.size() == 0) {
      throw new BadFileException(
          "%s must be a matrix with a row for each pulse and a column for each gate", samples);
    }
    return samples;
  }

  private StoredArray findCarriers(Variables variables, Variables vectors, @Nullable String name)
      throws IOException {
    if (name != null) {
      return variables.exactly(name);
    }
    Variables fitting = vectors.where(vector -> fits(vector) && !vector.equals(numbers));
    List<StoredArray> hopping = new ArrayList<>();
    for (StoredArray vector : fitting.arrays()) {
      if (!isSweep(vector)) {
        hopping.add(vector);
      }
    }
    Optional<StoredArray> named = new Variables(hopping).named(Names.CARRIER);
    if (named.isEmpty()) {
      // The constructor explains why this one cannot be used.
      named = vectors.where(vector -> !fits(vector)).named(Names.CARRIER);
    }
    if (named.isEmpty() && (fitting.arrays().size() != 1 || hopping.isEmpty())) {
      throw new BadFileException(
          "name the vector with each pulse's carrier with --carriers; %s", variables.listing());
    }
    return named.orElseGet(() -> hopping.get(0));
  }

  /**
   * Returns whether a vector only rises or only falls, as a table of the carriers does, or an axis
   * of range or time. Such a vector may be as long as a side of the matrix, but is no hop code.
   */
  private static boolean isSweep(StoredArray vector) throws IOException {
    boolean rising = true;
    boolean falling = true;
    try (Numbers values = vector.source().open()) {
      double previous = values.next();
      for (long i = 1; i < vector.size() && (rising || falling); i++) {
        double value = values.next();
        rising &= value > previous;
        falling &= value < previous;
        previous = value;
      }
    }
    return rising || falling;
  }

  private boolean fits(StoredArray vector) {
    return !vector.complex() && vector.isVector() && samples.shape().contains(vector.size());
  }

  private static Map<WaveformField, Double> statedWaveform(Variables variables) throws IOException {
    Map<WaveformField, Double> waveform = new EnumMap<>(WaveformField.class);
    for (WaveformField field : WaveformField.values()) {
      for (StoredArray array : variables.arrays()) {
        if (array.name().equalsIgnoreCase(field.key())) {
          waveform.put(field, array.scalar());
        }
      }
    }
    return waveform;
  }

  private CarrierColumn surveyCarriers() throws IOException {
    CarrierColumn column = new CarrierColumn(carriers.name());
    try (Numbers values = carriers.source().open()) {
      for (long pulse = 0; pulse < carriers.size(); pulse++) {
        column.add(values.next());
      }
    }
    return column;
  }

  private boolean countsFromOne() throws IOException {
    if (numbers == null) {
      return false;
    }
    try (Numbers values = numbers.source().open()) {
      return values.next() == 1;
    }
  }

  private final class MatrixCursor implements Cursor {
    private final Numbers sampleValues =
        storedByPulse
            ? samples.source().open()
            : new TransposedSamples(samples, contents.pulseCount(), contents.samplesPerPulse());
    private final Numbers carrierValues = carriers.source().open();
    private final @Nullable Numbers numberValues = numbers == null ? null : numbers.source().open();
    private long row;

    MatrixCursor() throws IOException {}

    @Override
    public @Nullable Pulse next(float[] iq) throws IOException {
      if (row == contents.pulseCount()) {
        return null;
      }
      double number = numberValues == null ? (double) row : numberValues.next();
      if (number != Math.rint(number) || Math.abs(number) >= 0x1p53) {
        throw new BadFileException("%s holds %s, which is no pulse number", numbers, number);
      }
      row++;
      sampleValues.read(iq);
      return new Pulse((long) number, carrierValues.next(), 0);
    }

    @Override
    public void close() throws IOException {
      IOUtils.close(sampleValues, carrierValues, numberValues);
    }
  }
}
