package rsfr.server.internal.feed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.slf4j.helpers.NOPLogger;
import rsfr.dsp.Detector;
import rsfr.dsp.Findings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.DetectedCpi;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.OrderedStage;
import rsfr.proto.internal.Frames;
import rsfr.server.internal.monitor.FeedMetrics;
import rsfr.server.internal.monitor.Metrics;
import rsfr.server.internal.publish.Broker;
import rsfr.v1.FeedProgress;
import rsfr.v1.Gap;
import rsfr.v1.OpenFeed;
import rsfr.v1.ServerMessage;

class FeedPublisherTest {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(1);

  @AutoClose private final Metrics metrics = new Metrics(NOPLogger.NOP_LOGGER);

  @Test
  void aReportThatCannotBeEncodedBecomesAGap() {
    List<ServerMessage> published = new ArrayList<>();
    var broker = new Broker(1 << 20, (feed, message) -> published.add(message));
    var request = OpenFeed.newBuilder().setFeed("a").setWaveform(FeedSpec.toWire(WAVEFORM));
    var spec = new FeedSpec(request.build());
    var publisher =
        new FeedPublisher(
            "a",
            new OrderedStage(spec),
            broker,
            broker.open("a", WAVEFORM.pulsesPerCpi(), FeedProgress.getDefaultInstance()),
            new FeedMetrics(metrics, spec),
            FeedPublisherTest::encodeAllButReportOne);

    Findings findings =
        new Detector(WAVEFORM, spec.settings()).search(new Simulator(WAVEFORM, 1).next(List.of()));
    for (long cpi = 0; cpi < 3; cpi++) {
      var ticket = new Ticket(cpi, 1, (cpi + 1) * WAVEFORM.pulsesPerCpi());
      publisher.report(ticket, new DetectedCpi(cpi, 0, false, 0, findings));
    }

    assertThat(published).map(ServerMessage::hasReport).containsExactly(true, false, true);
    assertThat(published.get(1).getGap())
        .extracting(Gap::getFirstCpi, Gap::getCount, Gap::getCause)
        .containsExactly(1L, 1L, Gap.Cause.CAUSE_INTERNAL_ERROR);
    assertThat(publisher.progress().getNextCpi()).isEqualTo(3);
    assertThat(publisher.progress().getCpisReported()).isEqualTo(2);
  }

  private static byte[] encodeAllButReportOne(ServerMessage message) {
    if (message.getReport().getCpi() == 1) {
      throw new OutOfMemoryError("as the test asked");
    }
    return Frames.encode(message);
  }
}
