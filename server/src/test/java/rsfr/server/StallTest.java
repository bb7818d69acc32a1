package rsfr.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static rsfr.server.TestRadar.PULSES;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import rsfr.v1.ServerMessage;
import rsfr.v1.ServerMessage.KindCase;
import rsfr.v1.Subscribe;

/** A server that is paused for longer than its time-outs blames nobody for it. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs SIGSTOP")
final class StallTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  /** Serves until its input ends. */
  public static void main(String[] args) throws IOException {
    try (var rig = new Rig()) {
      rig.request = TIMEOUT;
      rig.silence = TIMEOUT;
      rig.quiet = TIMEOUT;
      rig.start(config -> config.workers(1));
      System.out.println(rig.port());
      System.in.readAllBytes();
    }
  }

  @Test
  void whatWaitsInTheSocketsAfterAPauseIsAllTaken() throws Exception {
    Process server =
        SmallHeapJvm.running(StallTest.class, List.of("-XX:TieredStopAtLevel=1"), List.of())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    var firstPart = TestRadar.pulses(0, PULSES + 5);
    var rest = TestRadar.pulses(PULSES + 5, 2 * PULSES);
    int port = Integer.parseInt(server.inputReader(UTF_8).readLine());
    try (var subscriber = new Peer(port);
        var feed = new Peer(port)) {

      subscriber.send(Subscribe.newBuilder().setFeed("a")).expect(KindCase.SUBSCRIBED);
      feed.open(TestRadar.request("a"));
      try (var stranger = new Peer(port)) {
        // The error about the repeat shows that the second CPI has begun.
        feed.send(firstPart).send(firstPart).expect(KindCase.ERROR);

        NatsBroker.signal(server, "STOP");
        feed.send(rest).sendEnd();
        stranger.send(Subscribe.newBuilder());
        Thread.sleep(TIMEOUT.toMillis() + 300);
        NatsBroker.signal(server, "CONT");

        stranger.expect(KindCase.SUBSCRIBED);
      }
      assertThat(subscriber.readToEnd())
          .filteredOn(ServerMessage::hasReport)
          .map(message -> message.getReport().getPulsesUsed())
          .containsExactly(PULSES, PULSES);
      assertThat(feed.briefToEnd()).containsExactly("finished");
    } finally {
      NatsBroker.kill(server);
    }
  }
}
