package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Replays the inputs that Jazzer has found worth keeping, which gives the same result every time.
 * With {@code -Dfuzz.runs=N}, as {@code .ci/fuzz} gives it, Jazzer also explores from them.
 */
class FuzzTest {
  /** One input on each line, in Base64. */
  private static final Path KEPT = Path.of("src", "test", "resources", "fuzz-inputs.txt");

  private static final Path FINDINGS = Path.of("target", "fuzz").toAbsolutePath();
  private static final String INSTRUMENTED =
      "rsfr.feed.internal.**:rsfr.server.internal.net.**:rsfr.server.internal.access.**"
          + ":rsfr.server.internal.publish.**:rsfr.proto.**:rsfr.dsp.internal.model.**"
          + ":rsfr.dsp.internal.network.**";

  @Test
  void noKeptInputDoesHarm() throws Exception {
    List<byte[]> inputs = inputs();
    assertThat(inputs).hasSizeGreaterThan(FuzzTargets.seeds().size());

    FuzzTargets.replay(inputs);
  }

  /**
   * Leaves the fewest inputs that reach all it has seen in target/fuzz, to replace the kept ones.
   */
  @Test
  @EnabledIfSystemProperty(named = "fuzz.runs", matches = ".+", disabledReason = "see .ci/fuzz")
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void exploringFindsNothing(@TempDir Path corpus, @TempDir Path fewest) throws Exception {
    int number = 0;
    for (byte[] input : inputs()) {
      Files.write(corpus.resolve("kept-" + number++), input);
    }

    String log =
        jazzer(
            "-seed=" + Long.getLong("fuzz.seed", 1),
            "-runs=" + Long.getLong("fuzz.runs"),
            corpus.toString());

    assertThat(log).containsPattern("Done \\d+ runs");
    jazzer("-merge=1", "-use_counters=0", fewest.toString(), corpus.toString());
    Set<String> lines = new TreeSet<>();
    try (var files = Files.newDirectoryStream(fewest)) {
      for (Path file : files) {
        lines.add(Base64.getEncoder().encodeToString(Files.readAllBytes(file)));
      }
    }
    Files.write(FINDINGS.resolve(KEPT.getFileName()), lines);
  }

  private static List<byte[]> inputs() throws IOException {
    return Stream.concat(
            FuzzTargets.seeds().stream(),
            Files.readAllLines(KEPT).stream().map(Base64.getDecoder()::decode))
        .toList();
  }

  /** Returns the end of its log, which has the failure and its input if there was one. */
  private static String jazzer(String... more) throws IOException, InterruptedException {
    Path log = Files.createDirectories(FINDINGS).resolve("jazzer.log");
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "--target_class=" + FuzzTargets.class.getName(),
                "--instrumentation_includes=" + INSTRUMENTED,
                "--custom_hook_includes=" + INSTRUMENTED,
                "-timeout=120"));
    arguments.addAll(List.of(more));
    Process jazzer =
        SmallHeapJvm.running(Jazzer.class, List.of(), arguments)
            .directory(FINDINGS.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      jazzer.waitFor();
    } finally {
      jazzer.destroyForcibly();
    }
    List<String> lines = Files.readAllLines(log, StandardCharsets.ISO_8859_1);
    String end = String.join("\n", lines.subList(Math.max(0, lines.size() - 80), lines.size()));
    assertThat(jazzer.exitValue()).as("the status after:%n%s", end).isZero();
    return end;
  }
}
