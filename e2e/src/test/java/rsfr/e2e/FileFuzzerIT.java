package rsfr.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A short run of Jazzer. For a longer one, set -Dfuzz.runs to as much as 50000. */
class FileFuzzerIT {
  @Test
  void noFileCrashesOrHangsAReader(@TempDir Path corpus) throws IOException, InterruptedException {
    Path fixtures = Project.ROOT.resolve("files/src/test/resources/recordings");
    FileFuzzer.writeSeeds(fixtures, corpus);

    try (Program jazzer =
        Program.start(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-Xmx256m",
            "-cp",
            System.getProperty("java.class.path"),
            "com.code_intelligence.jazzer.Jazzer",
            "--target_class=" + FileFuzzer.class.getName(),
            "--target_args=" + fixtures,
            "--instrumentation_includes=rsfr.files.**",
            "--custom_hook_includes=rsfr.files.**",
            "-seed=" + Long.getLong("fuzz.seed", 1),
            "-max_len=12000",
            "-timeout=60",
            "-runs=" + Integer.getInteger("fuzz.runs", 1500),
            corpus)) {
      assertThat(jazzer.awaitExit(0).err()).containsPattern("Done \\d+ runs");
    }
  }
}
