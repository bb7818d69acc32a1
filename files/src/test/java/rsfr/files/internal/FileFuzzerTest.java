package rsfr.files.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** No file crashes or hangs a reader. Only {@code -Dfuzz.runs=N} explores; the rest repeats. */
class FileFuzzerTest {
  private static final Path FIXTURES = Tiny.FIXTURES.toAbsolutePath();

  /** Inputs that once broke a reader. Jazzer writes a new one here. */
  private static final Path KEPT = Path.of("src/test/resources/fuzzed").toAbsolutePath();

  private static final int MUTATIONS = Integer.getInteger("fuzz.mutations", 25);

  @TempDir Path directory;

  @Test
  void keptInputsAreReadOrRefused() throws IOException {
    FileFuzzer fuzzer = new FileFuzzer(directory, FIXTURES);
    try (Stream<Path> files = Files.list(KEPT)) {
      assertThat(files.toList())
          .isNotEmpty()
          .allSatisfy(kept -> fuzzer.read(Files.readAllBytes(kept)));
    }
  }

  @Test
  void seededDamageIsReadOrRefused() throws IOException {
    FileFuzzer fuzzer = new FileFuzzer(directory, FIXTURES);
    SplittableRandom random = new SplittableRandom(1);
    List<byte[]> seeds = FileFuzzer.seeds(FIXTURES);
    int accepted = 0;
    for (byte[] seed : seeds) {
      accepted += fuzzer.read(seed) ? 1 : 0;
      for (int mutation = 0; mutation < MUTATIONS; mutation++) {
        byte[] input = damaged(seed, random);
        assertThatCode(() -> fuzzer.read(input))
            .as("seed %d, mutation %d", seeds.indexOf(seed), mutation)
            .doesNotThrowAnyException();
      }
    }
    assertThat(accepted).isGreaterThan(seeds.size() * 3 / 4);
  }

  @Test
  @EnabledIfSystemProperty(named = "fuzz.runs", matches = "\\d+", disabledReason = "explores")
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void jazzerFindsNothing() throws IOException, InterruptedException {
    Path corpus = Files.createDirectory(directory.resolve("corpus"));
    for (byte[] seed : FileFuzzer.seeds(FIXTURES)) {
      Files.write(Files.createTempFile(corpus, "seed", ""), seed);
    }
    Path log = Path.of("target", "jazzer.log").toAbsolutePath();

    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + FileFuzzer.class.getName(),
                "--target_args=" + FIXTURES,
                "--instrumentation_includes=rsfr.files.**",
                "--custom_hook_includes=rsfr.files.**",
                "-artifact_prefix=" + KEPT + "/",
                "-seed=" + Long.getLong("fuzz.seed", 1),
                "-max_len=12000",
                "-timeout=60",
                "-runs=" + Integer.getInteger("fuzz.runs"),
                corpus.toString())
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();

    assertThat(jazzer.waitFor()).as("see %s", log).isZero();
  }

  private static byte[] damaged(byte[] seed, SplittableRandom random) {
    byte[] input =
        Arrays.copyOf(seed, random.nextInt(8) == 0 ? random.nextInt(3, seed.length) : seed.length);
    for (int change = random.nextInt(4); change >= 0; change--) {
      int at = random.nextInt(1, input.length);
      input[at] =
          switch (random.nextInt(3)) {
            case 0 -> (byte) random.nextInt(256);
            case 1 -> (byte) "0129-.,e\n\u00ff".charAt(random.nextInt(10));
            default -> input[random.nextInt(input.length)];
          };
    }
    return input;
  }
}
