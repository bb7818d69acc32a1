package rsfr.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import rsfr.feed.internal.RawCpi;
import rsfr.files.internal.format.WaveformField;

/**
 * The fuzzer's target for the file readers. An input's first byte picks a file's name, its second
 * what the file is for, and the rest is its content. A reader must succeed, or throw an IOException
 * that starts with the name of a file.
 */
public final class FileFuzzer {
  /** Kept inputs point into this list, so new endings go at its end. */
  private static final List<String> ENDINGS =
      List.of(
          ".sigmf-meta",
          ".sigmf",
          ".mat",
          ".npz",
          ".npy",
          ".csv",
          ".json",
          ".h5",
          ".s2p",
          ".wav",
          ".txt",
          ".csv.gz",
          ".sigmf.zip",
          ".sc16",
          ".ts");

  private static final int AS_REFERENCE = 1;
  private static final int AS_HOPS = 2;
  private static final int WITH_HOPS = 3;
  private static final int SALVAGING = 4;
  private static final int USES = 5;

  private static FileFuzzer forJazzer;

  private final Path directory;
  private final Path fixtures;

  FileFuzzer(Path directory, Path fixtures) throws IOException {
    this.directory = directory;
    this.fixtures = fixtures;
    Files.copy(fixtures.resolve("version-1.sigmf-data"), directory.resolve("a.sigmf-data"));
  }

  /** Called by Jazzer, with the directory of the fixtures. */
  public static void fuzzerInitialize(String[] fixtures) throws IOException {
    forJazzer =
        new FileFuzzer(Files.createTempDirectory(Path.of(""), "files"), Path.of(fixtures[0]));
  }

  /** Called by Jazzer. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    forJazzer.read(input);
  }

  /** Returns valid inputs for every reader, in a fixed order. */
  static List<byte[]> seeds(Path fixtures) throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    try (Stream<Path> files = Files.list(fixtures)) {
      for (Path fixture : files.sorted().toList()) {
        addSeed(seeds, fixture.getFileName().toString(), Files.readAllBytes(fixture));
      }
    }
    Map<String, String> texts = new TreeMap<>();
    texts.put(
        "long.csv", "Title\nPulse;f (MHz);gate;I;Q\n0;9010;0;1,5;\"2\"\n\n1;9000;0;1.234,5;-4e1\n");
    texts.put(
        "timed.csv", "t,cpi,f,mag,phase\nus,,GHz,dB,deg\n0,0,9.1,1,2\n50,0,9,3,4\n170,1,9.2,5,6\n");
    texts.put("wide.csv", ",freq,I0,Q0,I1,Q1\n0,9.01e9,1,2,3,4\n1,9e9,5,6,7,8\n3,9.02e9,1,2,3,4\n");
    texts.put("reference.csv", "0,1\n1.0,0.0\n0.0,1.0\n");
    texts.put("one.s2p", "# GHz S DB R 50\n1 1 2 3 4 5 6 7 8\n2 1 2 3 4 5 6 7 8\n1 2 3 4 5\n");
    texts.put("alone.sc16", "abcd".repeat(24));
    texts.forEach((name, text) -> addSeed(seeds, name, text.getBytes(UTF_8)));
    return seeds;
  }

  /** Returns whether the input was accepted. */
  boolean read(byte[] input) throws IOException {
    if (input.length < 2) {
      return false;
    }
    String name = "a" + ENDINGS.get(Byte.toUnsignedInt(input[0]) % ENDINGS.size());
    int use = Byte.toUnsignedInt(input[1]) % USES;
    Path file = Files.write(directory.resolve(name), Arrays.copyOfRange(input, 2, input.length));
    try {
      if (name.endsWith(".json")) {
        CalibrationFile.read(file);
      } else if (use == AS_REFERENCE) {
        ReferencePulse.read(file, note -> {});
      } else {
        readAll(file, use);
      }
      return true;
    } catch (IOException refusal) {
      String message = String.valueOf(refusal.getMessage());
      if (!message.startsWith(file + ": ") && !message.startsWith(fixtures.toString())) {
        throw refusal;
      }
      return false;
    }
  }

  private static void addSeed(List<byte[]> seeds, String name, byte[] content) {
    int ending = ENDINGS.indexOf(name.replaceFirst(".*?(?=\\.[a-z])", ""));
    int use =
        name.startsWith("reference")
            ? AS_REFERENCE
            : name.startsWith("hops")
                ? AS_HOPS
                : name.matches("(alone|complex|iq)\\..*") ? WITH_HOPS : 0;
    if (ending >= 0) {
      seeds.add(
          ByteBuffer.allocate(2 + content.length)
              .put((byte) ending)
              .put((byte) use)
              .put(content)
              .array());
    }
  }

  private void readAll(Path file, int use) throws IOException {
    Tiny tiny = new Tiny().withTiming();
    tiny.salvage = use == SALVAGING;
    if (use == AS_HOPS || use == WITH_HOPS) {
      tiny.flags.put(WaveformField.GATE_COUNT, (double) Tiny.GATES);
      tiny.hops = use == AS_HOPS ? file : fixtures.resolve("hops.txt");
    }
    Recording recording = tiny.open(use == AS_HOPS ? fixtures.resolve("alone.npy") : file);
    RawCpi cpi = new RawCpi(recording.spec());
    try (CpiReader reader = new CpiReader(recording, note -> {})) {
      while (reader.next(cpi)) {}
      if (reader.pulsesRead() != recording.pulseCount()) {
        throw new AssertionError("read " + reader.pulsesRead() + " of " + recording.pulseCount());
      }
    }
  }
}
