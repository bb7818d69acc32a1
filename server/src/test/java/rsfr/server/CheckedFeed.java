package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static rsfr.server.Rig.eventually;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.Batches;
import rsfr.v1.DetectionReport;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;
import rsfr.v1.ServerMessage;

/**
 * A feed of three blocks of gates, with a missing and a swamped pulse. Its subscriber must get each
 * CPI once and in order, with the bits that a server with no broker gives.
 */
final class CheckedFeed {
  static final int BLOCKS = 3;
  static final int BURST = 4;

  private static final int PULSES = 32;
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(131).withShape(4, PULSES);
  private static final int MISSING_PULSE = 9;
  private static final int SWAMPED_PULSE = 20;

  private final List<PulseBatch> scene = new ArrayList<>();
  private final List<ServerMessage> received = new ArrayList<>();
  private final OpenFeed.Builder request;
  private final Peer subscriber;
  private final Peer feed;
  private long sent;

  CheckedFeed(Rig rig) throws IOException {
    this(rig, request("radar"));
  }

  CheckedFeed(Rig rig, OpenFeed.Builder request) throws IOException {
    this.request = request;
    var spec = new FeedSpec(request.build());
    RadarWaveform shape = spec.inputWaveform();
    for (int i = 0; i < BURST; i++) {
      List<PointTarget> targets = new ArrayList<>();
      for (int gate : new int[] {0, 42, 43, 130}) { // The first block ends after gate 42.
        targets.add(new PointTarget(shape.gateRangeM(gate) + i, 50 + 20 * i + gate / 4.0, 30));
      }
      Cpi cpi = new Simulator(shape, i).next(targets);
      Arrays.fill(cpi.samples(SWAMPED_PULSE), 300);
      scene.add(spec.encoding().encode(cpi, 100).build());
    }
    subscriber = rig.subscriber(request.getFeed());
    feed = rig.feed(request);
  }

  static OpenFeed.Builder request(String name) {
    return OpenFeed.newBuilder().setFeed(name).setWaveform(FeedSpec.toWire(WAVEFORM));
  }

  /** Sends a few CPIs, and does not wait for their reports. */
  CheckedFeed send() throws IOException {
    for (PulseBatch cpi : scene) {
      PulseBatch whole = cpi.toBuilder().setFirstPulse(sent++ * PULSES).build();
      feed.send(Batches.slice(whole, 0, MISSING_PULSE, WAVEFORM.pulseIntervalS()));
      feed.send(Batches.slice(whole, MISSING_PULSE + 1, PULSES, WAVEFORM.pulseIntervalS()));
    }
    return this;
  }

  CheckedFeed receive() throws IOException {
    while (received.size() < sent) {
      received.add(subscriber.expect(ServerMessage.KindCase.REPORT));
    }
    return this;
  }

  void streamUntilItGrows(LongSupplier counter) {
    long before = counter.getAsLong();
    eventually(
        () -> {
          send().receive();
          assertThat(counter.getAsLong()).isGreaterThan(before);
        });
  }

  /** Ends the feed, checks all that its subscriber got, and returns that. */
  List<ServerMessage> finish() throws IOException {
    feed.sendEnd();
    received.addAll(subscriber.readToEnd());
    assertThat(Promise.keptFor(received, sent).gapCpis).isEmpty();
    try (var alone = new Rig()) {
      alone.start();
      List<ServerMessage> expected = new CheckedFeed(alone, request).send().receive().received;
      for (int cpi = 0; cpi < sent; cpi++) {
        DetectionReport report = received.get(cpi).getReport();
        assertThat(report.getScatterersCount()).isGreaterThanOrEqualTo(3);
        assertThat(report.getPulsesSwamped()).isEqualTo(1);
        assertThat(timeless(report)).isEqualTo(timeless(expected.get(cpi % BURST).getReport()));
      }
    }
    return received;
  }

  /** Protobuf compares doubles by their bits. */
  private static DetectionReport timeless(DetectionReport report) {
    return report.toBuilder().clearCpi().clearRun().clearTimeUnixNs().clearLatencyNs().build();
  }
}
