package rsfr.files.internal.sigmf;

import static rsfr.files.internal.io.BadFileException.quote;
import static rsfr.files.internal.sigmf.SigmfMeta.ABSENT;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.Map;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.format.CarrierColumn;
import rsfr.files.internal.format.PulseFile;
import rsfr.files.internal.format.ReadOptions;
import rsfr.files.internal.format.WaveformField;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.BinaryNumbers;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.Json;
import rsfr.files.internal.sigmf.SigmfMeta.Capture;
import rsfr.v1.DetectorOptions;
import rsfr.v1.FrontEnd;
import rsfr.v1.OpenFeed;

/** A SigMF recording with one capture for each pulse. */
public final class SigmfFile implements PulseFile {
  private final ReadOptions options;
  private final ByteSource meta;
  private final Json global;
  private final SigmfLayout layout;
  private final ByteSource data;
  private final CarrierColumn carriers = new CarrierColumn("core:frequency (Hz)");
  private final Contents contents;

  private long captureCount;
  private long firstSample;
  private long samplesPerPulse;
  private long headerBytes;

  public SigmfFile(Path file, ReadOptions options) throws IOException {
    SigmfParts parts = SigmfParts.of(file);
    this.options = options;
    this.meta = parts.meta();
    this.global = SigmfMeta.global(meta);
    this.layout = SigmfLayout.of(global, options.channel());
    requireKnownVersion();
    this.data = parts.data(global.text("core:dataset"));

    Map<WaveformField, Double> waveform = statedWaveform();
    surveyCaptures(waveform.isEmpty());
    long pulseCount = countWholePulses();
    verifyChecksum();
    this.contents =
        new Contents(waveform, statedSettings(), carriers, (int) samplesPerPulse, pulseCount, 0);
  }

  /** Returns whether a path is no file, but the name that a recording's two files share. */
  public static boolean isSharedName(Path path) {
    return !Files.isRegularFile(path) && Files.exists(SigmfWriter.files(path).get(0));
  }

  @Override
  public Contents contents() {
    return contents;
  }

  @Override
  public Cursor pulses() throws IOException {
    return new SigmfCursor();
  }

  private void requireKnownVersion() throws BadFileException {
    for (JsonNode extension : global.get(SigmfKeys.EXTENSIONS)) {
      String version = extension.path("version").asText();
      if (extension.path("name").asText().equals(SigmfKeys.EXTENSION)
          && version.matches("v?([2-9]|[1-9]\\d+)\\..*")) {
        throw new BadFileException(
            "uses version %s of the rsfr extension, which needs a newer rsfr", quote(version));
      }
    }
  }

  private Map<WaveformField, Double> statedWaveform() throws BadFileException {
    Map<WaveformField, Double> waveform = new EnumMap<>(WaveformField.class);
    for (WaveformField field : WaveformField.values()) {
      Double value = global.number(SigmfKeys.of(field));
      if (value != null) {
        waveform.put(field, value);
      }
    }
    return waveform;
  }

  private OpenFeed statedSettings() throws BadFileException {
    FrontEnd.Builder frontEnd = FrontEnd.newBuilder();
    DetectorOptions.Builder detector = DetectorOptions.newBuilder();
    global.mergeInto(SigmfKeys.FRONT_END, frontEnd);
    global.mergeInto(SigmfKeys.DETECTOR, detector);
    return OpenFeed.newBuilder()
        .setSampleFormat(layout.wireFormat())
        .setFrontEnd(frontEnd)
        .setDetector(detector)
        .build();
  }

  private void surveyCaptures(boolean noKeys) throws IOException {
    try (SigmfMeta captures = SigmfMeta.captures(meta)) {
      for (Capture capture = captures.next(); capture != null; capture = captures.next()) {
        survey(capture);
      }
    } catch (JsonProcessingException e) {
      damaged(Json.explain(e));
    }
    if (noKeys
        && !carriers.hops()
        && !options.waveform().containsKey(WaveformField.FREQUENCY_STEP_HZ)) {
      throw notRadar("it has no rsfr: keys, and its frequency never changes");
    }
  }

  private void survey(Capture capture) throws BadFileException {
    if (Double.isNaN(capture.frequencyHz())) {
      throw notRadar("capture " + captureCount + " has no core:frequency");
    }
    if (captureCount == 0) {
      firstSample = capture.sampleStart();
    } else if (captureCount == 1) {
      samplesPerPulse = PulseFile.checkedPulseLength(capture.sampleStart() - firstSample);
    } else if (capture.sampleStart() != firstSample + captureCount * samplesPerPulse) {
      throw notRadar(
          "capture %d starts at sample %d, though those before it hold %d samples each"
              .formatted(captureCount, capture.sampleStart(), samplesPerPulse));
    }
    if (capture.headerBytes() > data.size()) {
      throw new BadFileException("core:header_bytes is larger than the data file");
    }
    carriers.add(capture.frequencyHz());
    headerBytes += capture.headerBytes();
    captureCount++;
  }

  /** Returns how many samples of the data file come before the first capture. */
  private long leadingSamples() throws BadFileException {
    long offset = global.count("core:offset", 0);
    return firstSample >= offset ? firstSample - offset : firstSample;
  }

  private long countWholePulses() throws BadFileException {
    long bytes = data.size() - headerBytes;
    bytes -= Math.min(bytes, global.count("core:trailing_bytes", 0));
    long samples = Math.max(0, bytes / layout.sampleBytes() - leadingSamples());
    if (captureCount == 0) {
      return 0;
    } else if (captureCount == 1) {
      samplesPerPulse = PulseFile.checkedPulseLength(samples);
    }
    long whole = Math.min(captureCount, samples / samplesPerPulse);
    if (global.isTrue(SigmfKeys.UNFINISHED)) {
      options.notes().accept("its recorder did not finish; reading " + whole + " whole pulses");
    } else if (whole < captureCount) {
      damaged(
          new BadFileException(
              "is cut short: the data file holds %d of its %d pulses, as %s",
              whole, captureCount, global.text(SigmfKeys.DATATYPE)));
    } else if (samples > whole * samplesPerPulse || bytes % layout.sampleBytes() != 0) {
      damaged(
          new BadFileException(
              "the data file is longer than its %d captures of %d samples, so core:datatype may be"
                  + " wrong or captures missing",
              captureCount, samplesPerPulse));
    }
    return whole;
  }

  private void verifyChecksum() throws IOException {
    String stated = global.text(SigmfKeys.SHA512);
    if (stated == null) {
      return;
    }
    if (data.size() >= 1L << 30) {
      options.notes().accept("checking core:sha512 of " + (data.size() >> 20) + " MiB");
    }
    MessageDigest digest = SigmfWriter.newDigest();
    try (InputStream in = new DigestInputStream(data.open(), digest)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    if (!HexFormat.of().formatHex(digest.digest()).equalsIgnoreCase(stated)) {
      damaged(new BadFileException("the data file does not match its checksum, core:sha512"));
    }
  }

  /** Refuses the recording, unless the damage is what a crash leaves or the user accepts it. */
  private void damaged(BadFileException damage) throws BadFileException {
    if (options.salvage()) {
      options.notes().accept(damage.getMessage() + "; reading what is there");
    } else if (!global.isTrue(SigmfKeys.UNFINISHED)) {
      throw new BadFileException("%s; --salvage reads what is there", damage.getMessage());
    }
  }

  private static BadFileException notRadar(String reason) {
    return new BadFileException(
        "is not a stepped-frequency radar recording with one capture for each pulse: %s", reason);
  }

  private final class SigmfCursor implements Cursor {
    private final SigmfMeta captures = SigmfMeta.captures(meta);
    private final BinaryNumbers numbers =
        new BinaryNumbers(data.open(), layout.type(), layout.order());
    private long pulsesRead;
    private long number = -1;

    /** Where in a pulse's length the global index starts; it must stay the same. */
    private long indexPhase;

    SigmfCursor() throws IOException {
      numbers.skipBytes(leadingSamples() * layout.sampleBytes());
    }

    @Override
    public @Nullable Pulse next(float[] iq) throws IOException {
      Capture capture = pulsesRead < contents.pulseCount() ? captures.next() : null;
      if (capture == null) {
        return null;
      }
      number = pulseNumber(capture);
      pulsesRead++;
      numbers.skipBytes(capture.headerBytes());
      readSamples(iq);
      return new Pulse(number, capture.frequencyHz(), capture.timeUnixNs());
    }

    @Override
    public void close() throws IOException {
      IOUtils.close(captures, numbers);
    }

    private long pulseNumber(Capture capture) throws BadFileException {
      long index = capture.globalIndex();
      if (pulsesRead == 0) {
        index = index == ABSENT ? capture.sampleStart() : index;
        indexPhase = index % samplesPerPulse;
      }
      if (capture.pulse() != ABSENT) {
        return capture.pulse();
      } else if (index == ABSENT) {
        return number + 1;
      } else if (index % samplesPerPulse != indexPhase) {
        throw new BadFileException(
            "core:global_index %d is not at the start of a pulse of %d samples",
            index, samplesPerPulse);
      }
      return index / samplesPerPulse;
    }

    private void readSamples(float[] iq) throws IOException {
      double zero = layout.type().midScale();
      long before = 2L * layout.type().bytes * layout.channel();
      long after = layout.sampleBytes() - before - 2L * layout.type().bytes;
      for (int i = 0; i < iq.length; i += 2) {
        numbers.skipBytes(before);
        iq[i] = (float) (numbers.next() - zero);
        iq[i + 1] = (float) (numbers.next() - zero);
        numbers.skipBytes(after);
      }
    }
  }
}
