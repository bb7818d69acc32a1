package rsfr.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.study.GateGains;
import rsfr.study.RandomScene;
import rsfr.study.Tally;

/** Interference, degenerate CPIs and bad arguments each have a stated result. */
class HostileSamplesTest {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(48);

  private final Detector detector = new Detector(WAVEFORM, DetectorSettings.DEFAULTS);
  private final Simulator simulator = new Simulator(WAVEFORM, 1);
  private final SplittableRandom random = new SplittableRandom(2);

  @Test
  void swampedPulsesCountAsMissing() {
    List<PointTarget> truth = RandomScene.of(3, 8).draw(WAVEFORM, random);
    Cpi cpi = simulator.next(truth);
    for (int pulse : new int[] {3, 4, 40}) {
      for (int i = 0; i < cpi.samples(pulse).length; i++) {
        cpi.samples(pulse)[i] += (float) (Math.pow(10, 1 + pulse % 3) * random.nextGaussian());
      }
    }
    CpiResult result = detector.detect(cpi);

    assertThat(result.pulsesSwamped()).isEqualTo(3);
    assertThat(result.pulsesUsed()).isEqualTo(61);
    var tally = new Tally(WAVEFORM);
    tally.add(truth, result.detections());
    assertThat(tally.hitRate()).isEqualTo(1);
    assertThat(cpi.pulseCount()).as("the caller's CPI").isEqualTo(64);
  }

  @Test
  void aBurstInOneGateOfOnePulseDoesNotHideThatGatesTarget() {
    Tally tally =
        Trial.reference()
            .changing((cpi, draws) -> cpi.samples(draws.nextInt(64))[2 * 24] += 100)
            .run(RandomScene.of(2, 48).withSnrDb(25, 25), 20);

    assertThat(tally.hitRate()).isEqualTo(1);
    assertThat(tally.falseDetections()).isZero();
  }

  @Test
  void clutterRemovalThatLeavesNoDataSaysSo() {
    RadarWaveform noRepeats = WAVEFORM.withShape(64, 64);
    Cpi cpi = new Simulator(noRepeats, 1).next(List.of(new PointTarget(300, 100, 50)));

    assertThat(
            new Detector(noRepeats, DetectorSettings.DEFAULTS.withStaticClutterRemoved(true))
                .detect(cpi)
                .gatesUnfinished())
        .isEqualTo(48);
  }

  @Test
  void aCpiFullOfScatterersStopsAtTheWorkLimitAndSaysSo() {
    CpiResult result =
        detector.detect(simulator.next(RandomScene.of(20, 1).draw(WAVEFORM, random)));

    assertThat(result.gatesUnfinished()).isGreaterThan(40);
  }

  @Test
  void anOrdinaryCpiIsFinished() {
    for (int i = 0; i < 20; i++) {
      Cpi cpi = simulator.next(RandomScene.of(5, 8).withSnrDb(12, 40).draw(WAVEFORM, random));
      assertThat(detector.detect(cpi).gatesUnfinished()).isZero();
    }
  }

  @Test
  void zerosAndTooFewPulsesGiveNothing() {
    Cpi cpi = simulator.next(List.of(new PointTarget(300, 10, 60)));
    for (int pulse = 3; pulse < 64; pulse++) {
      cpi.dropPulse(pulse);
    }
    assertThat(detector.detect(cpi)).isEqualTo(new CpiResult(List.of(), 3, 0, 0, "agile"));

    Cpi zeros = simulator.next(List.of());
    GateGains.apply(zeros, gate -> 0);
    assertThat(detector.detect(zeros)).isEqualTo(new CpiResult(List.of(), 64, 0, 0, "agile"));
    assertThat(detector.detect(new Cpi(WAVEFORM)).pulsesUsed()).isZero();
  }

  @Test
  void onOneCarrierTheRangeIsTheGatesAndItsDeviationSaysSo() {
    Cpi cpi = new Cpi(WAVEFORM);
    simulator.fill(cpi, new int[64], List.of(new PointTarget(303, 40, 30)));

    assertThat(detector.detect(cpi).detections())
        .singleElement()
        .satisfies(
            found -> {
              assertThat(found.rangeM()).isEqualTo(WAVEFORM.gateRangeM(10));
              assertThat(found.rangeStdM()).isBetween(4.0, 5.0);
              assertThat(found.velocityMps()).isBetween(39.0, 41.0);
            });
  }

  @Test
  void anyFiniteSamplesOnAnyCodeGiveFiniteResults() {
    float[] extremes = {0, 1, -1, Float.MAX_VALUE, -Float.MAX_VALUE, Float.MIN_VALUE, 1e-20f};
    int detections = 0;
    for (int trial = 0; trial < 600; trial++) {
      RadarWaveform waveform =
          RadarWaveform.reference(random.nextInt(1, 7))
              .withShape(random.nextInt(1, 20), random.nextInt(1, 70));
      DetectorSettings settings =
          DetectorSettings.DEFAULTS
              .withStaticClutterRemoved(random.nextBoolean())
              .withFalseAlarmRate(Math.pow(10, -random.nextDouble(0.01, 12)))
              .withMaxSpeedMps(random.nextInt(3) * random.nextDouble(300));
      var cpi = new Cpi(waveform);
      int period = random.nextInt(1, 9);
      int[] pattern = random.ints(period, 0, random.nextInt(2, extremes.length + 1)).toArray();
      int hop = random.nextInt(4);
      float[] iq = new float[2 * waveform.gateCount()];
      for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
        for (int i = 0; i < iq.length; i++) {
          iq[i] = extremes[pattern[(pulse + i) % period]];
        }
        int carrier = hop == 3 ? random.nextInt(100) : hop * pulse;
        cpi.setPulse(pulse, carrier % waveform.carrierCount(), iq, 0);
      }

      for (Detection d : new Detector(waveform, settings).detect(cpi).detections()) {
        detections++;
        assertThat(
                DoubleStream.of(
                    d.rangeM(),
                    d.velocityMps(),
                    d.amplitude(),
                    d.snrDb(),
                    d.rangeStdM(),
                    d.velocityStdMps()))
            .as("trial %d: %s", trial, d)
            .allMatch(Double::isFinite);
      }
    }
    assertThat(detections).isGreaterThan(500);
  }

  @Test
  void badArgumentsAreRefusedByName() {
    var cpi = new Cpi(WAVEFORM);
    float[] iq = new float[96];
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cpi.setPulse(0, 16, iq, 0))
        .withMessage("carrier 16 is not below carrier_count 16");
    iq[11] = Float.NaN;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> cpi.setPulse(0, 0, iq, 0))
        .withMessage("samples must be finite, but gate 5 holds NaN");
    assertThat(cpi.pulseCount()).isZero();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> detector.detect(new Cpi(RadarWaveform.reference(47))))
        .withMessageContaining("gateCount=47");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Detector(WAVEFORM, DetectorSettings.DEFAULTS.withMaxSpeedMps(1e8)))
        .withMessageContaining("max_speed_mps");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new RadarWaveform(9e9, 0, 16, 64, 50e-6, 1, 0, 15))
        .withMessageContaining("frequency_step_hz");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DetectorSettings.DEFAULTS.withFalseAlarmRate(Double.NaN))
        .withMessageContaining("false_alarm_rate");
  }
}
