package rsfr.server.internal.nats;

import static rsfr.v1.SampleFormat.SAMPLE_FORMAT_CF32_LE;
import static rsfr.v1.SampleFormat.SAMPLE_FORMAT_CI16_LE;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.Cpi;
import rsfr.dsp.Model;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.detect.CpiPlan;
import rsfr.dsp.internal.detect.DetectionChain;
import rsfr.dsp.internal.trial.RandomScene;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.work.Reply;
import rsfr.server.internal.compute.CpiComputer.Job;
import rsfr.server.internal.net.CompilerWatch;
import rsfr.v1.DetectorOptions;
import rsfr.v1.OpenFeed;
import rsfr.v1.SampleFormat;

/** Gets the JVM to compile the way from task to reply before a server waits for it. */
final class WorkerWarmUp {
  private static final int DISTINCT_CPIS = 8;
  private static final int MIN_TASKS = 1000;

  private WorkerWarmUp() {}

  /** Returns when the compilers have settled, or soon after the time is up. */
  static void run(Model model, Duration atMost) {
    if (atMost.isZero()) {
      return;
    }
    long startNs = System.nanoTime();
    // They differ, because compiled code is thrown away when it meets a branch that it never saw.
    List<byte[]> tasks = new ArrayList<>();
    tasks.addAll(simulate(model, RadarWaveform.reference(120), SAMPLE_FORMAT_CI16_LE, false));
    tasks.addAll(
        simulate(
            model, RadarWaveform.reference(20).withShape(12, 50), SAMPLE_FORMAT_CF32_LE, true));
    var runner = new TaskRunner(() -> model, Long.MAX_VALUE);
    var compilers = new CompilerWatch();
    for (int i = 0; System.nanoTime() - startNs < atMost.toNanos(); i++) {
      Reply reply = runner.answer(tasks.get(i % tasks.size()));
      if (!reply.getRefusal().isEmpty()) {
        throw new IllegalStateException("the warm-up failed: " + reply.getRefusal());
      }
      if (compilers.hasSettled() && i >= MIN_TASKS) {
        return;
      }
    }
  }

  private static List<byte[]> simulate(
      Model model, RadarWaveform waveform, SampleFormat format, boolean removesClutter) {
    var spec =
        new FeedSpec(
            OpenFeed.newBuilder()
                .setFeed("warm-up")
                .setWaveform(FeedSpec.toWire(waveform))
                .setSampleFormat(format)
                .setDetector(DetectorOptions.newBuilder().setRemoveStaticClutter(removesClutter))
                .build());
    var chain = new DetectionChain(waveform, spec.settings(), model);
    CpiPlan plan = chain.newPlan();
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    List<byte[]> tasks = new ArrayList<>();
    for (int i = 0; i < DISTINCT_CPIS; i++) {
      Cpi cpi = simulator.next(RandomScene.of(i + 1, 60).withSnrDb(14, 40).draw(waveform, random));
      if (i % 4 == 0) {
        cpi.dropPulse(i);
      }
      chain.prepare(cpi, plan);
      var job = new Job(spec, model, chain, cpi, plan, Runnable::run);
      tasks.add(new TaskWriter(job, Builds.of(model)).write(new Part(0, chain.blockCount())));
    }
    return tasks;
  }
}
