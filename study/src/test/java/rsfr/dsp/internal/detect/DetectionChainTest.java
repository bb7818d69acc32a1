package rsfr.dsp.internal.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rsfr.dsp.Cpi;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Model;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Kernels;
import rsfr.dsp.sim.Clutter;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;
import rsfr.study.RandomScene;

class DetectionChainTest {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(200);
  private static final DetectorSettings SETTINGS = DetectorSettings.DEFAULTS;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final SplittableRandom random = new SplittableRandom(1);
  private final Simulator simulator = new Simulator(WAVEFORM, 2);
  private final DetectionChain chain = new DetectionChain(WAVEFORM, SETTINGS, Model.pretrained());

  @Test
  void blocksInParallelOnReusedMemoryGiveTheBitsOfAFreshDetector() {
    CpiPlan plan = chain.newPlan();
    for (int i = 0; i < 6; i++) {
      Cpi cpi = simulator.next(RandomScene.of(1 + 3 * i, 25).draw(WAVEFORM, random));
      IntStream.range(0, i).forEach(cpi::dropPulse);
      chain.prepare(cpi, plan);
      List<BlockResult> blocks =
          IntStream.range(0, chain.blockCount())
              .parallel()
              .mapToObj(b -> chain.detect(plan, b))
              .toList();

      assertThat(chain.merge(plan, blocks).result())
          .isEqualTo(new Detector(WAVEFORM, SETTINGS).detect(cpi));
    }
  }

  @Test
  void thePortableKernelFindsTheSameScatterers() {
    Cpi cpi = simulator.next(RandomScene.of(5, 25).draw(WAVEFORM, random));
    var portable = new DetectionChain(WAVEFORM, SETTINGS, Model.pretrained(), Kernels.portable());

    CpiResult expected = detect(chain, chain.newPlan(), cpi);
    assertThat(expected.detections()).hasSize(40);
    assertThat(detect(portable, portable.newPlan(), cpi))
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 0.05, Double.class)
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"16, 64", "64, 128", "3, 200", "200, 96"})
  void theStatedMemoryCoversWhatIsAllocated(int carriers, int pulses) {
    RadarWaveform waveform = RadarWaveform.reference(24).withShape(carriers, pulses);
    // Memory is taken when it is first needed, so the scene needs all of it but further segments.
    Scene scene =
        Scene.EMPTY
            .withPoints(
                List.of(
                    new PointTarget(300, 100, 40),
                    new PointTarget(303, -70, 40),
                    new PointTarget(297, -30, 40)))
            .plusClutter(Clutter.of(20).withVelocity(10, 1));
    Cpi cpi = new Simulator(waveform, 1).next(scene);
    // Vectors are objects until the JIT has compiled them, so only the portable kernel can be
    // counted.
    Model model = Model.pretrained();
    Runnable task =
        () -> {
          var fresh = new DetectionChain(waveform, SETTINGS, model, Kernels.portable());
          detect(fresh, fresh.newPlan(), cpi);
        };

    long stated =
        DetectionChain.planBytes(waveform, SETTINGS)
            + DetectionChain.workspaceBytes(waveform, SETTINGS);
    assertThat((double) stated / bytesAllocatedBy(task)).isBetween(0.95, 2.0);
  }

  @Test
  void aGateViewShowsAScattererWhereItIs() {
    var target = new PointTarget(WAVEFORM.gateRangeM(7) - 6.1, 140, 40);
    GateView view = chain.inspect(simulator.next(List.of(target)), 7);

    for (float[] map : List.of(view.matchedFilter(), view.network())) {
      int peak =
          IntStream.range(0, map.length).reduce((a, b) -> map[a] > map[b] ? a : b).orElseThrow();
      int row = peak / view.velocityCells();
      assertThat(view.firstRangeM() + row * view.rangeStepM())
          .isCloseTo(target.rangeM(), within(view.rangeStepM()));
      assertThat(view.firstVelocityMps() + peak % view.velocityCells() * view.velocityStepMps())
          .isCloseTo(target.velocityMps(), within(view.velocityStepMps()));
    }
  }

  private static long bytesAllocatedBy(Runnable task) {
    task.run();
    long before = THREADS.getCurrentThreadAllocatedBytes();
    task.run();
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  private static CpiResult detect(DetectionChain chain, CpiPlan plan, Cpi cpi) {
    chain.prepare(cpi, plan);
    return chain
        .merge(
            plan,
            IntStream.range(0, chain.blockCount()).mapToObj(b -> chain.detect(plan, b)).toList())
        .result();
  }
}
