package rsfr.e2e;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import rsfr.client.Endpoint;
import rsfr.client.Feed;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Clutter;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.OpenFeed;

/**
 * The tracked feed {@code outdoors}, in slow motion until it is closed: ground, two jammed
 * carriers, a target 6 m long that recedes at 140 m/s, and a weaker point that closes at 60 m/s.
 */
final class OutdoorRadar implements AutoCloseable {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(128);
  private static final long PAUSE_MS = 40;

  private final Feed feed;
  private final CompletableFuture<Void> sending;
  private volatile boolean closing;

  OutdoorRadar(Endpoint server) throws IOException {
    var request = OpenFeed.newBuilder().setFeed("outdoors").setWaveform(FeedSpec.toWire(WAVEFORM));
    request.getDetectorBuilder().setRemoveStaticClutter(true);
    request.getTrackerBuilder();
    feed = Feed.open(server, request.build(), rejected -> {});
    sending = CompletableFuture.runAsync(this::sendUntilClosed, task -> new Thread(task).start());
  }

  private void sendUntilClosed() {
    var simulator = new Simulator(WAVEFORM, 1);
    try {
      for (long number = 0; !closing; number++) {
        send(number, simulator.next(sceneAt(number * WAVEFORM.cpiDurationS())));
        Thread.sleep(PAUSE_MS);
      }
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Scene sceneAt(double timeS) {
    return Scene.EMPTY
        .withPoints(
            List.of(
                new PointTarget(300 + 140 * timeS, 140, 42),
                new PointTarget(306 + 140 * timeS, 140, 39),
                new PointTarget(1950 - 60 * timeS, -60, 32)))
        .plusClutter(Clutter.of(20))
        .withJamming(2, 12);
  }

  private void send(long number, Cpi cpi) throws IOException {
    int[] carriers = new int[WAVEFORM.pulsesPerCpi()];
    int floatsPerPulse = 2 * WAVEFORM.gateCount();
    float[] iq = new float[carriers.length * floatsPerPulse];
    for (int pulse = 0; pulse < carriers.length; pulse++) {
      carriers[pulse] = cpi.carrier(pulse);
      System.arraycopy(cpi.samples(pulse), 0, iq, pulse * floatsPerPulse, floatsPerPulse);
    }
    feed.send(number * carriers.length, carriers, iq);
  }

  @Override
  public void close() throws IOException {
    closing = true;
    try (feed) {
      sending.join();
    }
  }
}
