package rsfr.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rsfr.client.Feed;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.files.internal.sigmf.SigmfWriter;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;

/** What only a process of its own can show: signals, crashes and a small heap. */
class RecordingIT {
  private static final int GATES = 32;
  private static final int LARGE_CPIS = 6000;
  private static final OpenFeed FEED =
      OpenFeed.newBuilder()
          .setFeed("north")
          .setWaveform(FeedSpec.toWire(RadarWaveform.reference(GATES)))
          .build();

  @TempDir static Path directory;
  private static Path rsfr;

  @BeforeAll
  static void install() throws IOException, InterruptedException {
    rsfr = Project.install(directory);
  }

  @Test
  void aRecordingOutlivesSigkillAndIsFinishedAtSigterm() throws Exception {
    Path killed = directory.resolve("killed.sigmf-meta");
    Path stopped = directory.resolve("stopped.sigmf-meta");
    try (Service service = Service.start(rsfr);
        Program doomed = record(service, killed);
        Program polite = record(service, stopped);
        Feed feed = Feed.open(service.endpoint(), FEED, rejected -> {})) {
      for (int cpi = 0; cpi < 3; cpi++) {
        feed.send(silence(cpi));
      }
      for (Path file : List.of(killed, stopped)) {
        await()
            .atMost(Program.PATIENCE)
            .ignoreExceptions()
            .until(() -> new ObjectMapper().readTree(file.toFile()).get("captures").size() == 192);
      }
      ProcessHandle.of(Long.parseLong(doomed.awaitLog("pid (\\d+)")))
          .orElseThrow()
          .destroyForcibly();
      polite.close();

      assertThat(polite.err()).contains("192 pulses, and 0 lost");
    }

    assertThat(stopped).content().contains("core:sha512").doesNotContain("rsfr:unfinished");
    assertThat(process(killed)).contains("did not finish", "in 3 CPIs");
  }

  @Test
  void processStreamsSigmfThatIsLargerThanTheHeap() throws Exception {
    Path file = directory.resolve("large.sigmf-meta");
    try (SigmfWriter writer = new SigmfWriter(file, FEED)) {
      for (int cpi = 0; cpi < LARGE_CPIS; cpi++) {
        writer.write(silence(cpi));
      }
    }

    assertThat(process(file)).contains("in " + LARGE_CPIS + " CPIs");
  }

  @Test
  void processStreamsAMatlabMatrixThatIsLargerThanTheHeap() throws Exception {
    Path file = directory.resolve("large.mat");
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.write("%-124s\1\0MI".formatted("MATLAB 5.0 MAT-file").getBytes(ISO_8859_1));
      writeZeros(out, "iq", GATES, 2);
      writeZeros(out, "code", 1, 1);
    }
    String flags =
        "--base-frequency-hz=9e9 --frequency-step-hz=1e7 --carrier-count=16 --pulses-per-cpi=64"
            + " --pulse-interval-s=5e-5 --first-gate-range-m=0 --gate-spacing-m=15";

    assertThat(process(file, flags.split(" "))).contains("in " + LARGE_CPIS + " CPIs");
  }

  private static Program record(Service service, Path file) throws IOException {
    String withPid = "echo pid $$ >&2; exec \"$0\" \"$@\"";
    Program recorder =
        Program.start(
            "sh", "-c", withPid, rsfr, "record", "north", "-o", file, "--port", service.port());
    recorder.awaitLog("(waiting)");
    return recorder;
  }

  /** Returns the log of a run in a heap of 32 MB, a third of the large files' samples. */
  private static String process(Path file, String... flags) throws Exception {
    try (Program program =
        Program.start(Map.of("JAVA_OPTS", "-Xmx32m"), rsfr, "process", file, List.of(flags))) {
      return program.awaitExit(0).err();
    }
  }

  private static PulseBatch silence(long cpi) {
    return PulseBatch.newBuilder()
        .setFirstPulse(64 * cpi)
        .addAllCarriers(Collections.nCopies(64, 0))
        .setSamples(ByteString.copyFrom(new byte[64 * GATES * 8]))
        .build();
  }

  /** Appends a matrix of single-precision zeros, real (1 part) or complex (2). */
  private static void writeZeros(RandomAccessFile out, String name, int columns, int parts)
      throws IOException {
    int partBytes = 64 * LARGE_CPIS * columns * Float.BYTES;
    ByteBuffer head = ByteBuffer.allocate(56).putInt(14).putInt(48 + parts * (8 + partBytes));
    head.putInt(6).putInt(8).putInt(parts == 2 ? 0x807 : 7).putInt(0);
    head.putInt(5).putInt(8).putInt(64 * LARGE_CPIS).putInt(columns);
    out.write(head.putInt(1).putInt(name.length()).put(name.getBytes(ISO_8859_1)).array());
    for (int part = 0; part < parts; part++) {
      out.writeInt(7);
      out.writeInt(partBytes);
      out.setLength(out.length() + partBytes);
      out.seek(out.length());
    }
  }
}
