package rsfr.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.fail;

import java.io.IOException;
import rsfr.cli.scene.Aircraft;
import rsfr.cli.scene.SimulatedRadar;
import rsfr.client.Endpoint;
import rsfr.client.Feed;
import rsfr.client.Subscription;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.SampleEncoding;
import rsfr.v1.DetectionReport;
import rsfr.v1.OpenFeed;
import rsfr.v1.ServerMessage;

/** A simulated radar and a subscriber, which hold a server's reports to the truth. */
final class Radar implements AutoCloseable {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(64);

  private final SimulatedRadar scene = new SimulatedRadar(WAVEFORM, 2, 1);
  private final Subscription subscription;
  private final Feed feed;
  private long sent;
  private long checked;

  Radar(Endpoint server) throws IOException {
    subscription = Subscription.open(server, "radar");
    var request =
        OpenFeed.newBuilder().setFeed("radar").setWaveform(FeedSpec.toWire(WAVEFORM)).build();
    feed = Feed.open(server, request, rejected -> fail(rejected.reason()));
  }

  void send(int cpis) throws IOException {
    for (int i = 0; i < cpis; i++) {
      feed.send(
          SampleEncoding.CF32_LE
              .encode(scene.next(), 1)
              .setFirstPulse(sent++ * WAVEFORM.pulsesPerCpi())
              .build());
    }
  }

  /** Waits until the server has confirmed and reported all that was sent. */
  void end() throws IOException {
    feed.end();
  }

  /** Expects the next report of every CPI sent so far, with each scatterer where it really is. */
  void checkReports() throws IOException {
    while (checked < sent) {
      ServerMessage message = subscription.next(Program.PATIENCE);
      assertThat(message).as("CPI " + checked).isNotNull();
      if (!message.hasFeedEnded()) {
        assertThat(message.hasReport()).as(message::toString).isTrue();
        check(message.getReport(), checked++);
      }
    }
  }

  private void check(DetectionReport report, long cpi) {
    assertThat(report.getCpi()).isEqualTo(cpi);
    assertThat(report.getScatterersCount()).isBetween(10, 11);
    for (Aircraft aircraft : scene.truth(cpi)) {
      for (PointTarget truth : aircraft.body().scatterers()) {
        assertThat(report.getScatterersList())
            .anySatisfy(
                found -> {
                  // At the very edge of a gate, noise may fold an echo to the other edge.
                  assertThat(
                          Math.IEEEremainder(
                              found.getRangeM() - truth.rangeM(), WAVEFORM.rangeAmbiguityM()))
                      .isCloseTo(0, within(0.2));
                  assertThat(found.getRangeM())
                      .isCloseTo(truth.rangeM(), within(WAVEFORM.rangeAmbiguityM() + 0.2));
                  assertThat(found.getVelocityMps()).isCloseTo(truth.velocityMps(), within(1.0));
                });
      }
    }
  }

  @Override
  public void close() throws IOException {
    subscription.close();
    feed.close();
  }
}
