package rsfr.server;

import static rsfr.server.Rig.inBackground;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.SampleEncoding;
import rsfr.proto.internal.Frames;
import rsfr.v1.ClientMessage;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;
import rsfr.v1.SampleFormat;
import rsfr.v1.ServerMessage;
import rsfr.v1.ServerMessage.KindCase;
import rsfr.v1.Subscribe;

/** One paced feed of 16-bit samples, and a subscriber that checks and times its reports. */
final class Load {
  private static final int DISTINCT_CPIS = 8;
  private static final int GATES_PER_TARGET = 60;
  private static final int SCATTERERS_PER_TARGET = 5;

  final Promise promise = new Promise();
  private final Peer feed;
  private final Peer subscriber;
  private final List<PulseBatch> batches;
  private final int cpis;
  private final double periodNs;

  /** From when a CPI was due until its report was read, so that stalls show; -1 in a gap. */
  private final long[] latenciesNs;

  private long startNs;
  private Future<?> sending;
  private Future<?> reading;

  Load(int port, OpenFeed.Builder request, List<PulseBatch> batches, int cpis, double cpisPerS)
      throws IOException {
    this.batches = batches;
    this.cpis = cpis;
    this.periodNs = 1e9 / cpisPerS;
    this.latenciesNs = new long[cpis];
    Arrays.fill(latenciesNs, -1);
    subscriber = new Peer(port).send(Subscribe.newBuilder().setFeed(request.getFeed()));
    subscriber.expect(KindCase.SUBSCRIBED);
    feed = new Peer(port);
    feed.open(request);
  }

  static OpenFeed.Builder request(String name, RadarWaveform waveform) {
    return OpenFeed.newBuilder()
        .setFeed(name)
        .setWaveform(FeedSpec.toWire(waveform))
        .setSampleFormat(SampleFormat.SAMPLE_FORMAT_CI16_LE);
  }

  /** Returns CPIs with five scatterers in one gate of every sixty, as the reference load has. */
  static List<PulseBatch> scene(RadarWaveform waveform) {
    return scene(waveform, GATES_PER_TARGET, SCATTERERS_PER_TARGET);
  }

  static List<PulseBatch> scene(RadarWaveform waveform, int gatesApart, int scatterers) {
    var simulator = new Simulator(waveform, 1);
    var random = new Random(2);
    List<PulseBatch> scene = new ArrayList<>();
    for (int cpi = 0; cpi < DISTINCT_CPIS; cpi++) {
      List<PointTarget> targets = new ArrayList<>();
      for (int gate = gatesApart / 2; gate < waveform.gateCount(); gate += gatesApart) {
        for (int i = 0; i < scatterers; i++) {
          targets.add(
              new PointTarget(
                  waveform.gateRangeM(gate) + random.nextDouble(-6.5, 6.5),
                  random.nextDouble(-0.9, 0.9) * waveform.unambiguousSpeedMps(),
                  random.nextDouble(20, 35)));
        }
      }
      scene.add(SampleEncoding.CI16_LE.encode(simulator.next(targets), 200).build());
    }
    return scene;
  }

  Load start() {
    startNs = System.nanoTime();
    sending = inBackground(this::send);
    reading = inBackground(this::read);
    return this;
  }

  /** Waits for the end, checks the promise, and returns the seconds that it all took. */
  double await() throws Exception {
    reading.get();
    double seconds = (System.nanoTime() - startNs) / 1e9;
    sending.get();
    promise.assertKeptFor(cpis);
    return seconds;
  }

  /** Returns the median, the 99th percentile and the maximum for a range of CPIs. */
  String latencyMs(int fromCpi, int toCpi) {
    long[] sorted =
        Arrays.stream(latenciesNs, fromCpi, toCpi).filter(ns -> ns >= 0).sorted().toArray();
    int last = sorted.length - 1;
    return String.format(
        Locale.ROOT,
        "%8.2f %8.2f %8.2f",
        sorted[last / 2] / 1e6,
        sorted[last * 99 / 100] / 1e6,
        sorted[last] / 1e6);
  }

  private long dueNs(long cpi) {
    return startNs + (long) (cpi * periodNs);
  }

  private Void send() throws IOException {
    try (feed) {
      for (int cpi = 0; cpi < cpis; cpi++) {
        PulseBatch batch = batches.get(cpi % batches.size());
        batch = batch.toBuilder().setFirstPulse((long) cpi * batch.getCarriersCount()).build();
        byte[] frame = Frames.encode(ClientMessage.newBuilder().setBatch(batch).build());
        while (dueNs(cpi) > System.nanoTime()) {
          LockSupport.parkNanos(dueNs(cpi) - System.nanoTime());
        }
        feed.send(frame);
      }
      feed.sendEnd().expect(KindCase.FEED_ENDED);
    }
    return null;
  }

  private Void read() throws IOException {
    try (subscriber) {
      while (!promise.finished) {
        ServerMessage message = subscriber.read();
        if (message.hasReport()) {
          long cpi = message.getReport().getCpi();
          latenciesNs[(int) cpi] = System.nanoTime() - dueNs(cpi);
        }
        promise.accept(message);
      }
    }
    return null;
  }
}
