package rsfr.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import rsfr.files.internal.CalibrationFile;
import rsfr.v1.DetectorOptions;

/** The flags of a command that detects, as a mixin. They override what a recording states. */
final class DetectionOptions {
  @Option(
      names = "--calibration",
      paramLabel = "FILE",
      description = "Apply the front end that 'rsfr calibrate' wrote to this file.")
  @Nullable Path calibrationFile;

  @Option(
      names = "--false-alarm-rate",
      paramLabel = "P",
      description = "Chance of a detection in one empty gate of one CPI (default: 1e-6).")
  @Nullable Double falseAlarmRate;

  @Option(
      names = "--remove-static-clutter",
      negatable = true,
      description = "Remove everything that does not move.")
  @Nullable Boolean removeStaticClutter;

  @Option(
      names = "--max-speed-mps",
      paramLabel = "V",
      description = "Fastest speed to search for (default: the unambiguous speed).")
  @Nullable Double maxSpeedMps;

  @Nullable CalibrationFile calibration() throws IOException {
    return calibrationFile == null ? null : CalibrationFile.read(calibrationFile);
  }

  DetectorOptions over(DetectorOptions stated) {
    DetectorOptions.Builder options = stated.toBuilder();
    Flags.ifGiven(falseAlarmRate, options::setFalseAlarmRate);
    Flags.ifGiven(removeStaticClutter, options::setRemoveStaticClutter);
    Flags.ifGiven(maxSpeedMps, options::setMaxSpeedMps);
    return options.build();
  }
}
