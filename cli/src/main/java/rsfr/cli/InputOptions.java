package rsfr.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.files.internal.CalibrationFile;
import rsfr.files.internal.Recording;
import rsfr.files.internal.format.CarrierUnit;
import rsfr.files.internal.format.ReadOptions;
import rsfr.v1.FrontEnd;
import rsfr.v1.OpenFeed;

/** The flags that supply whatever a recording lacks, as a mixin. */
final class InputOptions {
  static final String FILE_HELP =
      "A recording: SigMF (either file, or the archive), MATLAB, NumPy (npz) or CSV.";

  @Spec(Spec.Target.MIXEE)
  @SuppressWarnings("NullAway.Init")
  CommandSpec command;

  @ArgGroup(validate = false, heading = "%nWaveform, where the file does not state it:%n")
  WaveformOptions waveform = new WaveformOptions();

  @ArgGroup(validate = false, heading = "%nFront end:%n")
  FrontEndOptions frontEnd = new FrontEndOptions();

  @ArgGroup(validate = false, heading = "%nReading the file:%n")
  Layout layout = new Layout();

  static final class Layout {
    @Option(
        names = "--samples",
        paramLabel = "NAME",
        description = "The matrix of pulses by gates in a MATLAB or NumPy file.")
    @Nullable String samples;

    @Option(
        names = "--carriers",
        paramLabel = "NAME",
        description = "The vector with each pulse's carrier in a MATLAB or NumPy file.")
    @Nullable String carriers;

    @Option(
        names = "--carrier-unit",
        paramLabel = "UNIT",
        description = "What the carriers are given in: Hz, kHz, MHz, GHz or index.")
    @Nullable CarrierUnit carrierUnit;

    @Option(
        names = "--first-pulse",
        paramLabel = "N",
        description = "The number of the pulse that starts CPI 0.")
    @Nullable Long firstPulse;

    @Option(
        names = "--channel",
        paramLabel = "N",
        description = "The channel of a SigMF recording that has several, from 0.")
    @Nullable Integer channel;

    @Option(
        names = "--salvage",
        description = "Read a SigMF recording that is cut short or fails its checksum.")
    boolean salvage;
  }

  /**
   * Call this first. At a repeated flag, picocli would forget the others under the same heading.
   */
  void requireNoRepeatedFlag() {
    Set<OptionSpec> seen = new HashSet<>();
    for (OptionSpec option : command.commandLine().getParseResult().matchedOptions()) {
      if (!seen.add(option)) {
        throw new ParameterException(
            command.commandLine(), option.longestName() + " should be given only once");
      }
    }
  }

  /** Opens a recording for detection, and tells {@code notes} how it was understood. */
  Recording open(Path file, DetectionOptions detection, Consumer<String> notes) throws IOException {
    CalibrationFile calibration = detection.calibration();
    Recording recording = open(file, settings(detection, calibration), notes);
    if (calibration != null) {
      calibration.requireCarriersOf(recording.spec().request().getWaveform());
    }
    return recording;
  }

  /** Opens a recording with every correction but the carriers' calibration. */
  Recording openUncalibrated(Path file, Consumer<String> notes) throws IOException {
    UnaryOperator<FrontEnd> changes = frontEnd.changes(null);
    return open(
        file,
        stated ->
            stated.toBuilder()
                .setFrontEnd(changes.apply(stated.getFrontEnd()).toBuilder().clearCalibration())
                .build(),
        notes);
  }

  /** Returns what the flags do to a feed's front end and detector options. */
  UnaryOperator<OpenFeed> settings(
      DetectionOptions detection, @Nullable CalibrationFile calibration) throws IOException {
    UnaryOperator<FrontEnd> changes = frontEnd.changes(calibration);
    return stated ->
        detection.over(stated).setFrontEnd(changes.apply(stated.getFrontEnd())).build();
  }

  /** Returns one line from which a user can tell that a waveform is the one they meant. */
  static String describe(FeedSpec spec) {
    RadarWaveform waveform = spec.waveform();
    return String.format(
        Locale.ROOT,
        "%d carriers %.6g MHz apart from %.7g GHz, %d pulses a CPI, %d gates from %.1f m to %.1f m,"
            + " speeds to %.1f m/s",
        waveform.carrierCount(),
        waveform.frequencyStepHz() / 1e6,
        waveform.baseFrequencyHz() / 1e9,
        waveform.pulsesPerCpi(),
        waveform.gateCount(),
        waveform.gateRangeM(0),
        waveform.gateRangeM(waveform.gateCount() - 1),
        spec.settings().maxSpeedMps() > 0
            ? spec.settings().maxSpeedMps()
            : waveform.unambiguousSpeedMps());
  }

  private Recording open(Path file, UnaryOperator<OpenFeed> settings, Consumer<String> notes)
      throws IOException {
    Consumer<String> fileNotes = note -> notes.accept(file + ": " + note);
    Recording recording =
        Recording.open(
            file,
            new ReadOptions(
                waveform.given(),
                settings,
                layout.samples,
                layout.carriers,
                layout.carrierUnit,
                layout.firstPulse,
                layout.channel,
                layout.salvage,
                fileNotes));
    fileNotes.accept(recording.pulseCount() + " pulses; " + describe(recording.spec()));
    return recording;
  }
}
