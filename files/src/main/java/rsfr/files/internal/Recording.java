package rsfr.files.internal;

import static rsfr.files.internal.format.WaveformField.FREQUENCY_STEP_HZ;
import static rsfr.files.internal.format.WaveformField.GATE_COUNT;
import static rsfr.files.internal.format.WaveformField.GATE_SPACING_M;

import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.files.internal.array.MatlabArrays;
import rsfr.files.internal.array.NumpyArrays;
import rsfr.files.internal.array.Variables;
import rsfr.files.internal.format.CarrierColumn;
import rsfr.files.internal.format.CarrierUnit;
import rsfr.files.internal.format.CsvFile;
import rsfr.files.internal.format.MatrixFile;
import rsfr.files.internal.format.PulseFile;
import rsfr.files.internal.format.ReadOptions;
import rsfr.files.internal.format.WaveformField;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.FileKind;
import rsfr.files.internal.sigmf.SigmfFile;
import rsfr.v1.OpenFeed;

/** A file of pulses in any format, as the feed that would have sent them. Immutable. */
public final class Recording {
  private static final int MAX_NAME_CHARS = 32;

  private final Path path;
  private final PulseFile file;
  private final FeedSpec spec;
  private final CarrierColumn.Indexer carriers;
  private final long firstPulse;

  private Recording(Path path, ReadOptions options) throws IOException {
    this.path = path;
    this.file = openFile(path, options);
    PulseFile.Contents contents = file.contents();
    if (contents.pulseCount() == 0) {
      throw new BadFileException("holds no pulses");
    }
    CarrierUnit unit = contents.carriers().unit(options.carrierUnit());
    try {
      this.spec = new FeedSpec(request(contents, options, unit).setFeed(feedName(path)).build());
    } catch (IllegalArgumentException e) {
      throw new BadFileException("%s", e.getMessage());
    }
    this.carriers =
        contents.carriers().indexer(spec.request().getWaveform(), unit, options.notes());
    this.firstPulse = Objects.requireNonNullElse(options.firstPulse(), contents.firstPulse());
    if (options.firstPulse() == null && firstPulse != 0) {
      options.notes().accept("pulses are taken to count from 1; --first-pulse says otherwise");
    }
  }

  /**
   * Checks a file from end to end, and works out its waveform.
   *
   * @throws IOException with a sentence that names the file and the fault, or the flags it needs
   */
  public static Recording open(Path path, ReadOptions options) throws IOException {
    return BadFileException.naming(path, () -> new Recording(path, options));
  }

  /** Returns the feed, which is named after the file. */
  public FeedSpec spec() {
    return spec;
  }

  public long pulseCount() {
    return file.contents().pulseCount();
  }

  /** Starts reading at the first pulse. */
  public BatchReader batches() throws IOException {
    PulseFile.Cursor cursor = BadFileException.naming(path, file::pulses);
    return new BatchReader(path, cursor, spec, carriers, firstPulse);
  }

  private static PulseFile openFile(Path path, ReadOptions options) throws IOException {
    FileKind kind = SigmfFile.isSharedName(path) ? FileKind.SIGMF : FileKind.of(path);
    boolean arrays = kind == FileKind.MAT || kind == FileKind.NPZ;
    if (kind != FileKind.SIGMF && (options.channel() != null || options.salvage())) {
      throw new BadFileException("is not SigMF, so --channel and --salvage do not apply");
    } else if (!arrays
        && (options.samplesVariable() != null || options.carriersVariable() != null)) {
      throw new BadFileException("is not .mat or .npz, so --samples and --carriers do not apply");
    }
    return switch (kind) {
      case SIGMF -> new SigmfFile(path, options);
      case MAT -> new MatrixFile(new Variables(MatlabArrays.in(path)), options);
      case NPZ -> new MatrixFile(new Variables(NumpyArrays.inNpz(path)), options);
      case CSV -> new CsvFile(path, options.notes());
      case NPY ->
          throw new BadFileException(
              "holds one array, but the carriers are needed too; save both with"
                  + " numpy.savez(name, samples=..., frequency_hz=...)");
    };
  }

  private static OpenFeed.Builder request(
      PulseFile.Contents contents, ReadOptions options, CarrierUnit unit) throws BadFileException {
    Map<WaveformField, Double> waveform = new EnumMap<>(WaveformField.class);
    waveform.putAll(contents.waveform());
    waveform.putAll(options.waveform());
    contents.carriers().complete(waveform, unit);
    OpenFeed.Builder request = options.settings().apply(contents.settings()).toBuilder();
    completeGates(waveform, request, contents.samplesPerPulse());

    String missing =
        Stream.of(WaveformField.values())
            .filter(field -> !waveform.containsKey(field))
            .map(WaveformField::flag)
            .collect(Collectors.joining(", "));
    if (!missing.isEmpty()) {
      throw new BadFileException("does not state its whole waveform; give %s", missing);
    }
    return request.setWaveform(WaveformField.toWaveform(waveform));
  }

  private static void completeGates(
      Map<WaveformField, Double> waveform, OpenFeed.Builder request, int samples)
      throws BadFileException {
    double stated = waveform.getOrDefault(GATE_COUNT, (double) samples);
    if (request.getFrontEnd().hasCompression()) {
      var compression = request.getFrontEndBuilder().getCompressionBuilder();
      compression.setSamplesPerPulse(samples);
      int spare = Math.max(0, samples - compression.getReferenceCount() / 2);
      int gates = spare / Math.max(1, compression.getSamplesPerGate()) + 1;
      // A file that knows nothing of compression counts each raw sample as a gate.
      waveform.put(GATE_COUNT, stated == samples ? gates : stated);
    } else if (stated == samples) {
      waveform.put(GATE_COUNT, stated);
    } else {
      throw new BadFileException(
          "has %d samples in each pulse, but gate_count is %s; raw samples need --reference-pulse",
          samples, BadFileException.plain(stated));
    }
    Double stepHz = waveform.get(FREQUENCY_STEP_HZ);
    if (samples == 1) {
      // A lone gate has no neighbour, so any spacing does.
      waveform.putIfAbsent(
          GATE_SPACING_M, stepHz == null ? 1 : RadarWaveform.SPEED_OF_LIGHT_MPS / (2 * stepHz));
    }
  }

  private static String feedName(Path path) {
    String name = String.valueOf(path.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    return name.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "_")
        .codePoints()
        .limit(MAX_NAME_CHARS)
        .mapToObj(Character::toString)
        .collect(Collectors.joining());
  }
}
