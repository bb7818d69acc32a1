package rsfr.server.internal.net;

import static rsfr.v1.SampleFormat.SAMPLE_FORMAT_CF32_LE;
import static rsfr.v1.SampleFormat.SAMPLE_FORMAT_CI16_LE;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.Batches;
import rsfr.v1.DetectorOptions;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;
import rsfr.v1.SampleFormat;

/**
 * A short simulated feed for the {@link WarmUp}.
 *
 * @param distinct whole CPIs, which are sent over and over
 */
record WarmUpScene(OpenFeed request, List<PulseBatch> distinct, int cpis, int batchPulses) {
  private static final int DISTINCT_CPIS = 8;
  private static final int GATES_PER_GROUP = 60;
  private static final float SCALE = 200;

  /**
   * They differ, because compiled code is thrown away when it meets a branch that it never saw. The
   * last is thin and long, because code that runs once a CPI is compiled only after thousands.
   */
  static List<WarmUpScene> all() {
    DetectorOptions plain = DetectorOptions.getDefaultInstance();
    DetectorOptions keen =
        DetectorOptions.newBuilder().setRemoveStaticClutter(true).setFalseAlarmRate(1e-3).build();
    RadarWaveform odd = RadarWaveform.reference(20).withShape(12, 50);
    return List.of(
        simulate(RadarWaveform.reference(480), SAMPLE_FORMAT_CI16_LE, plain, 32, 64),
        simulate(RadarWaveform.reference(100), SAMPLE_FORMAT_CF32_LE, plain, 32, 16),
        simulate(odd, SAMPLE_FORMAT_CF32_LE, keen, 32, 7),
        simulate(RadarWaveform.reference(8), SAMPLE_FORMAT_CI16_LE, plain, 1024, 64));
  }

  /** Returns the batches of a CPI. Of many small ones, one is missing now and then. */
  List<PulseBatch> batches(int cpi) {
    int pulses = request.getWaveform().getPulsesPerCpi();
    PulseBatch whole =
        distinct.get(cpi % distinct.size()).toBuilder().setFirstPulse((long) cpi * pulses).build();
    List<PulseBatch> batches = new ArrayList<>();
    for (int from = 0; from < pulses; from += batchPulses) {
      int to = Math.min(pulses, from + batchPulses);
      batches.add(Batches.slice(whole, from, to, request.getWaveform().getPulseIntervalS()));
    }
    if (batches.size() > 2 && cpi % 5 == 0) {
      batches.remove(1);
    }
    return batches;
  }

  private static WarmUpScene simulate(
      RadarWaveform waveform,
      SampleFormat format,
      DetectorOptions options,
      int cpis,
      int batchPulses) {
    OpenFeed request =
        OpenFeed.newBuilder()
            .setFeed("warm-up")
            .setWaveform(FeedSpec.toWire(waveform))
            .setSampleFormat(format)
            .setDetector(options)
            .build();
    var spec = new FeedSpec(request);
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    List<PulseBatch> distinct = new ArrayList<>();
    for (int i = 0; i < DISTINCT_CPIS; i++) {
      distinct.add(
          spec.encoding().encode(simulator.next(targets(waveform, random)), SCALE).build());
    }
    return new WarmUpScene(request, distinct, cpis, batchPulses);
  }

  /** Returns groups of up to eight scatterers, weak and strong, each within one gate. */
  private static List<PointTarget> targets(RadarWaveform waveform, SplittableRandom random) {
    List<PointTarget> targets = new ArrayList<>();
    for (int first = 0; first < waveform.gateCount(); first += GATES_PER_GROUP) {
      double centreM = waveform.gateRangeM(first + random.nextInt(GATES_PER_GROUP / 2));
      for (int left = random.nextInt(1, 9); left > 0; left--) {
        targets.add(
            new PointTarget(
                centreM + random.nextDouble(-0.5, 0.5) * waveform.gateSpacingM(),
                random.nextDouble(-1, 1) * waveform.unambiguousSpeedMps(),
                random.nextDouble(14, 40)));
      }
    }
    return targets;
  }
}
