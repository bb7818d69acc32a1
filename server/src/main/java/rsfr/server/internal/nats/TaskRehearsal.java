package rsfr.server.internal.nats;

import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import rsfr.dsp.Model;
import rsfr.dsp.internal.detect.CpiPlan;
import rsfr.dsp.internal.detect.DetectionChain;
import rsfr.feed.internal.FeedSpec;
import rsfr.server.internal.compute.CpiComputer.Job;
import rsfr.server.internal.warmup.Rehearsal;
import rsfr.server.internal.warmup.WarmUpScene;

/** A worker's way from task to reply. */
final class TaskRehearsal implements Rehearsal {
  private final Model model;
  private final TaskRunner runner;

  @SuppressWarnings("IdentityHashMapUsage") // Comparing scenes would read all their samples.
  private final Map<WarmUpScene, List<byte[]>> tasksByScene = new IdentityHashMap<>();

  TaskRehearsal(Model model) {
    this.model = model;
    this.runner = new TaskRunner(() -> model, Long.MAX_VALUE);
  }

  @Override
  public void play(WarmUpScene scene, BooleanSupplier timeIsUp) throws IOException {
    List<byte[]> tasks = tasksByScene.computeIfAbsent(scene, this::tasks);
    for (int cpi = 0; cpi < scene.cpis() && !timeIsUp.getAsBoolean(); cpi++) {
      String refusal = runner.answer(tasks.get(cpi % tasks.size())).getRefusal();
      if (!refusal.isEmpty()) {
        throw new IOException("a task was refused: " + refusal);
      }
    }
  }

  private List<byte[]> tasks(WarmUpScene scene) {
    var spec = new FeedSpec(scene.request());
    var chain = new DetectionChain(spec.waveform(), spec.settings(), model);
    CpiPlan plan = chain.newPlan();
    List<byte[]> tasks = new ArrayList<>();
    scene.forEachDistinctCpi(
        cpi -> {
          chain.prepare(cpi, plan);
          var job = new Job(spec, model, chain, cpi, plan, Runnable::run);
          tasks.add(new TaskWriter(job, Builds.of(model)).write(new Part(0, chain.blockCount())));
        });
    return tasks;
  }
}
