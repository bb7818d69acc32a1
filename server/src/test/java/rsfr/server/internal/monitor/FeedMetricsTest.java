package rsfr.server.internal.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MockClock;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.slf4j.helpers.NOPLogger;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.DetectionReport;
import rsfr.v1.OpenFeed;
import rsfr.v1.Scatterer;
import rsfr.v1.Track;

class FeedMetricsTest {
  private final MockClock clock = new MockClock();
  @AutoClose private final Metrics server = new Metrics(NOPLogger.NOP_LOGGER, clock);
  private final FeedMetrics feed =
      new FeedMetrics(
          server,
          new FeedSpec(
              OpenFeed.newBuilder()
                  .setFeed("a")
                  .setWaveform(FeedSpec.toWire(RadarWaveform.reference(1)))
                  .build()));

  @Test
  void aMaximumLastsAMinute() {
    report(DetectionReport.newBuilder().setLatencyNs(2_000_000_000));

    clock.add(Duration.ofSeconds(49));
    assertThat(server.registry().scrape())
        .contains("rsfr_latency_seconds_max 2.0", "rsfr_feed_latency_seconds_max{feed=\"a\"} 2.0");

    clock.add(Duration.ofSeconds(12));
    assertThat(server.registry().scrape())
        .contains("rsfr_latency_seconds_max 0.0", "rsfr_feed_latency_seconds_max{feed=\"a\"} 0.0")
        .as("buckets never forget")
        .contains("rsfr_latency_seconds_bucket{le=\"2.0\"} 1");
  }

  @Test
  void tracksUnresolvedPeaksAndClippedSamplesAreCounted() {
    report(DetectionReport.newBuilder().setSamplesClipped(7).addTracks(track(1, false)));
    report(DetectionReport.newBuilder().addTracks(track(3, false)).addTracks(track(1, false)));
    report(
        DetectionReport.newBuilder()
            .addUnresolved(Scatterer.getDefaultInstance())
            .addTracks(track(2, false))
            .addTracks(track(3, true))
            .addTracks(track(4, false)));

    assertThat(server.registry().scrape())
        .contains(
            "rsfr_tracks_confirmed_total 3",
            "rsfr_feed_tracks{feed=\"a\",state=\"seen\"} 2",
            "rsfr_feed_tracks{feed=\"a\",state=\"coasting\"} 1",
            "rsfr_feed_unresolved_peaks_total{feed=\"a\"} 1",
            "rsfr_samples_clipped_total 7");
    assertThat(feed.totals().samplesClipped()).isEqualTo(7);
  }

  private void report(DetectionReport.Builder report) {
    feed.reported(report.build(), new long[Stage.values().length]);
  }

  private static Track.Builder track(long id, boolean coasting) {
    return Track.newBuilder().setId(id).setCoasting(coasting);
  }
}
