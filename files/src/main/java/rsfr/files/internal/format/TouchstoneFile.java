package rsfr.files.internal.format;

import static rsfr.files.internal.format.WaveformField.BASE_FREQUENCY_HZ;
import static rsfr.files.internal.format.WaveformField.FIRST_GATE_RANGE_M;
import static rsfr.files.internal.format.WaveformField.FREQUENCY_STEP_HZ;
import static rsfr.files.internal.format.WaveformField.PULSES_PER_CPI;
import static rsfr.files.internal.format.WaveformField.PULSE_INTERVAL_S;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.RadarWaveform;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.FileKind;
import rsfr.files.internal.io.TextInput;
import rsfr.v1.OpenFeed;

/** A network analyser's sweeps of a static scene. Each file is a CPI with one gate. */
final class TouchstoneFile implements PulseFile {
  /** The files do not say, and a static scene does not care. */
  private static final double NOMINAL_INTERVAL_S = 1e-3;

  private final List<Path> files;
  private final @Nullable String parameter;
  private final List<TouchstoneSweep.Point> firstSweep;
  private final Contents contents;

  TouchstoneFile(List<Path> files, ReadOptions options) throws IOException {
    this.files = files;
    this.parameter = options.hints().parameter();
    TouchstoneSweep sweep = new TouchstoneSweep(files.get(0), parameter);
    this.firstSweep = sweep.points();
    if (sweep.ports() > 1 && parameter == null) {
      options.note("S21 is read, the echo from port 1 into port 2; --parameter chooses another");
    }
    if (!TextInput.endsWithLineEnd(ByteSource.of(files.get(0)))) {
      options.note("the last line is not ended, so its last number may be cut short");
    }
    int count = firstSweep.size();
    double baseHz = firstSweep.get(0).hertz();
    double stepHz =
        options
            .waveform()
            .getOrDefault(
                FREQUENCY_STEP_HZ, (firstSweep.get(count - 1).hertz() - baseHz) / (count - 1));
    double depthM = RadarWaveform.SPEED_OF_LIGHT_MPS / (2 * stepHz);
    Map<WaveformField, Double> waveform =
        Map.of(
            BASE_FREQUENCY_HZ,
            baseHz,
            PULSES_PER_CPI,
            (double) count,
            PULSE_INTERVAL_S,
            NOMINAL_INTERVAL_S,
            // The gate starts one range cell before zero, so the port's own echo does not wrap.
            FIRST_GATE_RANGE_M,
            depthM / 2 - depthM / count);
    OpenFeed.Builder settings = OpenFeed.newBuilder();
    settings.getDetectorBuilder().setStaticScene(true);
    this.contents = new Contents(waveform, settings.build(), 1, "frequency (Hz)", null, null, true);
  }

  @Override
  public Contents contents() {
    return contents;
  }

  @Override
  public Cursor pulses() {
    return new Cursor() {
      private List<TouchstoneSweep.Point> sweep = firstSweep;
      private long number;

      @Override
      public @Nullable Pulse next(float[] iq) throws IOException {
        int file = (int) (number / sweep.size());
        int index = (int) (number % sweep.size());
        if (file == files.size()) {
          return null;
        } else if (index == 0 && file > 0) {
          sweep = BadFileException.naming(files.get(file), () -> laterSweep(files.get(file)));
        }
        TouchstoneSweep.Point point = sweep.get(index);
        iq[0] = point.i();
        iq[1] = point.q();
        return new Pulse(number++, ABSENT, firstSweep.get(index).hertz(), Double.NaN, 0, 0);
      }

      @Override
      public void close() {}
    };
  }

  private List<TouchstoneSweep.Point> laterSweep(Path file) throws IOException {
    if (FileKind.of(file) != FileKind.TOUCHSTONE) {
      throw new BadFileException("is not Touchstone, as %s is", files.get(0));
    }
    List<TouchstoneSweep.Point> sweep = new TouchstoneSweep(file, parameter).points();
    double allowedHz = 0.01 * (firstSweep.get(1).hertz() - firstSweep.get(0).hertz());
    if (sweep.size() != firstSweep.size()
        || IntStream.range(0, sweep.size())
            .anyMatch(
                i -> Math.abs(sweep.get(i).hertz() - firstSweep.get(i).hertz()) > allowedHz)) {
      throw new BadFileException("has other frequencies than %s", files.get(0));
    }
    return sweep;
  }
}
