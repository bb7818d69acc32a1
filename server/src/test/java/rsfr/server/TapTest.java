package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static rsfr.server.TestRadar.PULSES;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.util.Collections;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import rsfr.client.Tap;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.Batches;
import rsfr.v1.ClientMessage;
import rsfr.v1.PulseBatch;
import rsfr.v1.ServerMessage;
import rsfr.v1.ServerMessage.KindCase;
import rsfr.v1.TapFeed;

class TapTest {
  @AutoClose private final Rig rig = new Rig();

  @Test
  void getsTheRequestWithoutItsTokenAndThenTheAcceptedPulses() throws IOException {
    rig.start();
    try (Tap tap = Tap.open(rig.endpoint(), "a")) {
      PulseBatch whole = TestRadar.cpi(0).toBuilder().setTimeUnixNs(1_000_000_000).build();
      rig.feed("other").sendCpis(0, 1);
      rig.feed(TestRadar.request("a").setToken("secret"))
          .send(whole.toBuilder().setCarriers(10, 99).build())
          .send(TestRadar.pulses(30, 34))
          .sendEnd();

      assertThat(tap.next().getFeedTapped().getRequest()).isEqualTo(TestRadar.request("a").build());
      assertThat(tap.next().getBatch()).isEqualTo(Batches.slice(whole, 0, 10, 50e-6));
      assertThat(tap.next().getBatch()).isEqualTo(Batches.slice(whole, 11, PULSES, 50e-6));
      PulseBatch untimed = tap.next().getBatch();
      assertThat(untimed.getTimeUnixNs()).isPositive();
      assertThat(untimed.getTimedByArrival()).isTrue();
      assertThat(untimed.toBuilder().clearTimeUnixNs().clearTimedByArrival().build())
          .isEqualTo(TestRadar.pulses(32, 34));
      assertThat(tap.next().getFeedEnded().getCpisReported()).isEqualTo(2);
    }
  }

  @Test
  void thatStopsReadingSlowsNobodyAndIsToldWhatItLost() throws IOException {
    rig.start();
    rig.computer.answer(job -> ScriptedComputer.crowd(0, 0));
    Peer tap = rig.connect();
    tap.send(ClientMessage.newBuilder().setTapFeed(TapFeed.newBuilder().setFeed("a")));
    tap.expect(KindCase.SUBSCRIBED);
    Peer feed =
        rig.feed(TestRadar.request("a").setWaveform(FeedSpec.toWire(RadarWaveform.reference(64))));
    PulseBatch.Builder batch =
        PulseBatch.newBuilder()
            .addAllCarriers(Collections.nCopies(64, 0))
            .setSamples(ByteString.copyFrom(new byte[64 * 64 * 8]));

    for (int cpi = 0; cpi < 400; cpi++) {
      feed.send(batch.setFirstPulse(64L * cpi).build());
    }
    feed.sendEnd().expect(KindCase.FEED_ENDED);

    tap.expect(KindCase.FEED_TAPPED);
    long nextPulse = 0;
    long lost = 0;
    for (ServerMessage message = tap.read(); !message.hasFeedEnded(); message = tap.read()) {
      long first =
          message.hasBatch()
              ? message.getBatch().getFirstPulse()
              : message.getPulsesLost().getFirstPulse();
      assertThat(first).isEqualTo(nextPulse);
      lost += message.getPulsesLost().getCount();
      nextPulse += message.getBatch().getCarriersCount() + message.getPulsesLost().getCount();
    }
    assertThat(nextPulse).isEqualTo(400 * 64);
    assertThat(lost).isPositive();
  }
}
