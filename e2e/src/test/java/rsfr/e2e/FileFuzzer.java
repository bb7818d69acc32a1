package rsfr.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import rsfr.feed.internal.RawCpi;
import rsfr.files.internal.CalibrationFile;
import rsfr.files.internal.CpiReader;
import rsfr.files.internal.Recording;
import rsfr.files.internal.ReferencePulse;
import rsfr.files.internal.format.ReadOptions;
import rsfr.files.internal.format.WaveformField;

/**
 * Jazzer's target for the file readers. An input's first byte picks a file's name, and the rest is
 * its content. A reader must succeed, or throw an IOException that starts with that name.
 */
public final class FileFuzzer {

  private static final List<String> NAMES =
      List.of("a.sigmf-meta", "a.sigmf", "a.mat", "a.npz", "a.npy", "a.csv", "a.json");
  private static final Map<WaveformField, Double> FLAGS =
      Map.of(
          WaveformField.PULSES_PER_CPI, 4.0,
          WaveformField.PULSE_INTERVAL_S, 50e-6,
          WaveformField.FIRST_GATE_RANGE_M, 150.0,
          WaveformField.GATE_SPACING_M, 15.0);
  private static final Path DIRECTORY = Path.of("").toAbsolutePath();

  private FileFuzzer() {}

  /** Called by Jazzer, in a directory of its own, with the directory of the fixtures. */
  public static void fuzzerInitialize(String[] fixtures) throws IOException {
    Files.copy(Path.of(fixtures[0], "version-1.sigmf-data"), DIRECTORY.resolve("a.sigmf-data"));
  }

  /** Called by Jazzer. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    int choice = Byte.toUnsignedInt(input[0]);
    String name = NAMES.get(choice % NAMES.size());
    Path file = DIRECTORY.resolve(name);
    Files.write(file, Arrays.copyOfRange(input, 1, input.length));
    try {
      if (name.endsWith(".json")) {
        CalibrationFile.read(file);
      } else if (name.endsWith(".npy") || choice >= 0xC0) {
        ReferencePulse.read(file);
      } else {
        readAll(file, choice >= 0x80);
      }
    } catch (IOException refusal) {
      if (!String.valueOf(refusal.getMessage()).startsWith(file + ": ")) {
        throw refusal;
      }
    }
  }

  /** Fills a directory with the valid files that the fuzzer starts from. */
  static void writeSeeds(Path fixtures, Path corpus) throws IOException {
    try (var files = Files.list(fixtures)) {
      for (Path fixture : files.toList()) {
        writeSeed(corpus, fixture.getFileName().toString(), Files.readAllBytes(fixture));
      }
    }
    String csv = "Title\nPulse;f (MHz);gate;I;Q\n0;9010;0;1,5;\"2\"\n\n1;9000;0;1.234,5;-4e1\n";
    writeSeed(corpus, "table.csv", csv.getBytes(UTF_8));
  }

  private static void writeSeed(Path corpus, String name, byte[] content) throws IOException {
    int choice = NAMES.indexOf("a" + name.substring(name.lastIndexOf('.')));
    if (choice >= 0) {
      ByteArrayOutputStream seed = new ByteArrayOutputStream();
      seed.write(choice);
      seed.write(content);
      Files.write(corpus.resolve(name), seed.toByteArray());
    }
  }

  private static void readAll(Path file, boolean salvage) throws IOException {
    var options =
        new ReadOptions(
            FLAGS, UnaryOperator.identity(), null, null, null, null, null, salvage, note -> {});
    Recording recording = Recording.open(file, options);
    RawCpi cpi = new RawCpi(recording.spec());
    try (CpiReader reader = new CpiReader(recording, note -> {})) {
      while (reader.next(cpi)) {}
      if (reader.pulsesRead() != recording.pulseCount()) {
        throw new AssertionError("read " + reader.pulsesRead() + " of " + recording.pulseCount());
      }
    }
  }
}
