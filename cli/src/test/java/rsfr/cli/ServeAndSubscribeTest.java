package rsfr.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rsfr.client.Endpoint;
import rsfr.client.Feed;
import rsfr.client.Subscription;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.server.RsfrServer;
import rsfr.server.ServerConfig;
import rsfr.v1.FeedEnded;
import rsfr.v1.OpenFeed;

class ServeAndSubscribeTest {
  private static final OpenFeed REQUEST =
      OpenFeed.newBuilder()
          .setFeed("north")
          .setWaveform(FeedSpec.toWire(RadarWaveform.reference(1)))
          .build();

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void subscribePrintsHeldReportsUntilTheEndOrTheCount() throws IOException {
    var config = ServerConfig.builder().port(0).httpPort(0).warmUp(Duration.ZERO).build();
    try (var server = RsfrServer.start(config)) {
      try (var feed = Feed.open(Endpoint.of("127.0.0.1", server.port()), REQUEST, lost -> {})) {
        feed.send(0, new int[5 * 64], new float[5 * 128]);
        feed.send(6 * 64, new int[64], new float[128]);
      }
      String command = "subscribe north --format csv --from-cpi 1 --port " + server.port();

      assertThat(run(command + " --every 2 --until-end")).isZero();
      assertThat(run(command + " --count 1")).isZero();
    }

    assertThat(out.toString().lines().map(line -> line.split(",", -1)).map(c -> c[0] + " " + c[3]))
        .containsExactly(
            "kind cpi", "empty 2", "empty 4", "gap 5", "empty 6", "end ", "kind cpi", "empty 1");
  }

  @ParameterizedTest
  @CsvSource({
    "serve --bind 0.0.0.0, --allow-anonymous",
    "serve --port 70000, the port must be from 0 to 65535",
    "serve --workers 0, the number of workers must be from 1",
    "serve --model absent.model, absent.model: it does not exist",
    "serve --tokens absent.txt, absent.txt: it does not exist",
    "serve --tls-cert cert.pem, --tls-key",
    "serve --tls-client-ca ca.pem, client certificates need TLS",
    "subscribe --tls-key key.pem, --tls-cert",
    "subscribe --every 0, --every must be above 0"
  })
  void aMistakeIsOneClearLine(String command, String message) {
    assertThat(run(command)).isOne();
    assertThat(err.toString()).hasLineCount(1).contains(message);
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it has no SIGTERM")
  void sigtermFinishesTheOpenCpiAndExitsWithZero(@TempDir Path directory) throws Exception {
    Path tokens = Files.writeString(directory.resolve("tokens"), "feed s3cret\nsubscribe s3cret");
    Process serve =
        new ProcessBuilder(
                List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-cp",
                    System.getProperty("java.class.path"),
                    Main.class.getName(),
                    "serve",
                    "--port=0",
                    "--http-port=0",
                    "--warm-up-seconds=0",
                    "--tokens=" + tokens))
            .redirectErrorStream(true)
            .start();
    try (BufferedReader log = serve.inputReader(UTF_8)) {
      String ready = log.lines().filter(line -> line.contains("ready on")).findFirst().get();
      Endpoint server =
          Endpoint.of("127.0.0.1", Integer.parseInt(ready.replaceAll(".*:", "")))
              .withToken("s3cret")
              .withRetryFor(Duration.ZERO);
      try (var subscription = Subscription.open(server, "north")) {
        Feed feed = Feed.open(server, REQUEST, lost -> {});
        feed.send(0, new int[100], new float[200]);
        assertThat(subscription.next().getReport().getPulsesUsed()).isEqualTo(64);

        serve.toHandle().destroy();

        assertThat(subscription.next().getReport().getPulsesUsed()).isEqualTo(36);
        assertThat(subscription.next().getFeedEnded().getReason())
            .isEqualTo(FeedEnded.Reason.REASON_SHUTTING_DOWN);
        assertThatThrownBy(subscription::next).hasMessageEndingWith("the server is shutting down");
        assertThatThrownBy(feed::end).hasMessageEndingWith("every pulse sent so far was confirmed");
      }
      assertThat(log.lines().toList()).isNotEmpty().noneMatch(line -> line.contains("s3cret"));
      assertThat(serve.waitFor()).isZero();
    } finally {
      serve.destroyForcibly();
    }
  }

  private int run(String command) {
    return Main.run(
        Main.commandLine().setOut(new PrintWriter(out)).setErr(new PrintWriter(err)),
        Map.of(),
        command.split(" ", -1));
  }
}
