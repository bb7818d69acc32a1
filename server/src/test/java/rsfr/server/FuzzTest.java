package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.code_intelligence.jazzer.Jazzer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs Jazzer on the parsers, briefly, or for {@code -Dfuzz.runs=N} inputs from {@code
 * -Dfuzz.seed=N}. An input that fails is left in {@code target/fuzz}; once it is fixed, it gets a
 * test of its own.
 */
class FuzzTest {
  private static final long RUNS = Long.getLong("fuzz.runs", 3000);
  private static final String INSTRUMENTED =
      "rsfr.feed.internal.**:rsfr.server.internal.net.**:rsfr.server.internal.access.**"
          + ":rsfr.server.internal.publish.**:rsfr.proto.**:rsfr.dsp.internal.model.**"
          + ":rsfr.dsp.internal.network.**";

  /** A short run is over before the second compiler has paid for itself. */
  private static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void jazzerFindsNothing(@TempDir Path corpus) throws Exception {
    assumeTrue(
        System.getenv("CI") != null
            || System.getProperty("os.arch").matches("amd64|x86_64|aarch64"),
        "Jazzer has no library for this processor");
    FuzzTargets.writeSeeds(corpus);
    Path directory = Files.createDirectories(Path.of("target", "fuzz"));
    Path log = directory.resolve("jazzer.log").toAbsolutePath();
    List<String> arguments =
        List.of(
            "--target_class=" + FuzzTargets.class.getName(),
            "--instrumentation_includes=" + INSTRUMENTED,
            "--custom_hook_includes=" + INSTRUMENTED,
            "-seed=" + Long.getLong("fuzz.seed", 1),
            "-runs=" + RUNS,
            "-timeout=120",
            corpus.toString());

    Process jazzer =
        SmallHeapJvm.running(Jazzer.class, QUICK_START, arguments)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(jazzer.waitFor(300 + RUNS / 100, TimeUnit.SECONDS)).as("ends: %s", log).isTrue();
    } finally {
      jazzer.destroyForcibly();
    }

    List<String> lines = Files.readAllLines(log, StandardCharsets.ISO_8859_1);
    assertThat(jazzer.exitValue()).as("the status after:%n%s", finding(lines)).isZero();
    assertThat(lines).anyMatch(line -> line.startsWith("Done " + RUNS + " runs"));
  }

  /** Returns the log's end, with the failure and the input, since CI does not keep the file. */
  private static String finding(List<String> log) {
    return String.join("\n", log.subList(Math.max(0, log.size() - 80), log.size()));
  }
}
