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
import rsfr.dsp.internal.network.Networks;
import rsfr.dsp.internal.trial.RandomScene;
import rsfr.dsp.internal.trial.Tally;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;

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
  @CsvSource({"16, 64", "64, 256", "3, 1000", "200, 32"})
  void theStatedMemoryCoversWhatIsAllocated(int carriers, int pulses) {
    RadarWaveform waveform = RadarWaveform.reference(1).withShape(carriers, pulses);
    var space = new SearchSpace(waveform, SETTINGS);
    var networks = Networks.pretrained();
    Runnable plan = () -> new CpiPlan(space, Kernels.best(), networks).carrier(0);
    Runnable workspace =
        () -> assertThat(new BlockDetector(space, Kernels.best(), networks)).isNotNull();

    assertThat((double) DetectionChain.planBytes(waveform, SETTINGS) / bytesAllocatedBy(plan))
        .isBetween(0.95, 2.0);
    assertThat(
            (double) DetectionChain.workspaceBytes(waveform, SETTINGS)
                / bytesAllocatedBy(workspace))
        .isBetween(0.95, 2.0);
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

  @Test
  void theBaselinesSolveAnEasyScene() {
    List<PointTarget> truth = RandomScene.of(3, 200).withSnrDb(28, 32).draw(WAVEFORM, random);
    var baselines = new Baselines(WAVEFORM, SETTINGS, Model.pretrained());
    baselines.prepare(simulator.next(truth));
    var tally = new Tally(WAVEFORM);
    tally.add(truth, baselines.nomp(100, 1));
    tally.add(truth, baselines.bareNetwork(100, 3));
    tally.add(List.of(), baselines.nomp(99, 1));

    assertThat(tally.hitRate()).isEqualTo(1);
    assertThat(tally.falseDetections()).isZero();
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
