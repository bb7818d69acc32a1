package rsfr.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.dsp.Outing.Result;

/** Codes that are not random, uneven timing, static scenes, and errors between the carriers. */
class HopPatternTest {
  private static final int[] ORDER = {5, 12, 0, 9, 14, 3, 7, 1, 15, 10, 4, 13, 2, 8, 11, 6};
  private static final DetectorSettings STILL = DetectorSettings.DEFAULTS.withStaticScene(true);

  private final Outing outing = new Outing(RadarWaveform.reference(16));

  static List<Named<IntUnaryOperator>> codes() {
    return List.of(
        named("rising sweeps", pulse -> pulse % 16),
        named("falling sweeps", pulse -> 15 - pulse % 16),
        named("rising bursts", pulse -> pulse / 4),
        named("bursts", pulse -> ORDER[pulse / 8]),
        named("a repeated order", pulse -> ORDER[pulse % 16]),
        named("no hopping", pulse -> 3));
  }

  @ParameterizedTest
  @MethodSource("codes")
  void eachTargetIsOneDetectionWithinItsStatedDeviations(IntUnaryOperator code) {
    outing.code = unused -> IntStream.range(0, 64).map(code).toArray();
    outing.velocityMps = random -> random.nextDouble(-145, 145);
    for (Result result : outing.run(15)) {
      assertThat(result.detections()).hasSize(2);
      for (Detection found : result.detections()) {
        var truth = result.truth().get(found.gate() / 8);
        double errorM =
            Math.IEEEremainder(found.rangeM() - truth.rangeM(), outing.waveform.rangeAmbiguityM());
        assertThat(errorM).isCloseTo(0, within(4.5 * found.rangeStdM()));
        assertThat(found.velocityMps())
            .isCloseTo(truth.velocityMps(), within(4.5 * found.velocityStdMps()));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"27, 8", "60, 140"})
  void sweepsGiveTheSlowestAnswerUnlessTheSamplesTellBetter(double snrDb, double fastestMps) {
    outing.code = unused -> IntStream.range(0, 64).map(pulse -> pulse % 16).toArray();
    outing.velocityMps = random -> random.nextDouble(-fastestMps, fastestMps);
    outing.snrDb = snrDb;
    outing.assertSeen(20);
  }

  @Test
  void sparseCarriersGiveTheRangeInsideTheGate() {
    var sparse = new Outing(new RadarWaveform(9e9, 5e6, 32, 64, 50e-6, 16, 150, 15));
    var random = new SplittableRandom(3);
    sparse.code = unused -> random.ints(64, 0, 16).map(c -> 2 * c).toArray();
    sparse.assertSeen(20);
  }

  @ParameterizedTest
  @CsvSource({
    "256, 21e6, 1e9, false",
    "256, 21e6, 1e9, true",
    "64, 1e6, 9e9, false",
    "2048, 1e5, 9e9, false"
  })
  void oneSweepFindsAReflectorAtRest(int points, double stepHz, double baseHz, boolean isStatic) {
    Outing sweep = sweep(points, stepHz, baseHz);
    sweep.settings = DetectorSettings.DEFAULTS.withStaticScene(isStatic);
    sweep.assertSeen(5);
  }

  @Test
  void aResponseThatFallsAcrossTheBandIsNotInterference() {
    Outing sweep = sweep(256, 21e6, 1e9);
    sweep.settings = STILL;
    sweep.after =
        cpi -> IntStream.range(0, 256).forEach(p -> turn(cpi, p, Math.pow(10, -p / 128.0), 0));
    for (Result result : sweep.run(5)) {
      assertThat(result.findings().result().pulsesSwamped()).isZero();
      assertThat(result.detections()).allMatch(found -> found.velocityMps() == 0);
      assertThat(result.detections().get(0).rangeM())
          .isCloseTo(result.truth().get(0).rangeM(), within(0.02));
    }
  }

  @Test
  void aStaticSceneCannotAlsoBeRemoved() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Detector(outing.waveform, STILL.withStaticClutterRemoved(true)))
        .withMessageContainingAll("static_scene", "remove_static_clutter");
  }

  @Test
  void theSmallestSpeedLimitHolds() {
    outing.settings = DetectorSettings.DEFAULTS.withMaxSpeedMps(0.001);
    outing.velocityMps = random -> 0.0;
    assertThat(outing.run(10).stream().flatMap(result -> result.detections().stream()))
        .hasSize(20)
        .allMatch(found -> Math.abs(found.velocityMps()) <= 0.001 + 1e-12);
  }

  @Test
  void staggeredPulsesAreFittedAtTheirOwnTimes() {
    outing.snrDb = 45;
    outing.before =
        cpi -> IntStream.range(0, 64).forEach(p -> cpi.setTimeOffsetS(p, (p % 3 - 1) * 12e-6));
    outing.assertSeen(9);
  }

  @ParameterizedTest
  @ValueSource(doubles = {50, 70})
  void whatACalibrationLeavesMakesNoGhosts(double snrDb) {
    var random = new SplittableRandom(3);
    double[] errors = IntStream.range(0, 32).mapToDouble(i -> random.nextGaussian()).toArray();
    outing.snrDb = snrDb;
    outing.after =
        cpi ->
            IntStream.range(0, 64)
                .forEach(
                    p ->
                        turn(
                            cpi,
                            p,
                            1 + 0.058 * errors[cpi.carrier(p)],
                            0.087 * errors[16 + cpi.carrier(p)]));
    outing.assertSeen(10);
  }

  private static Outing sweep(int points, double stepHz, double baseHz) {
    double depthM = RadarWaveform.SPEED_OF_LIGHT_MPS / 2 / stepHz;
    var sweep =
        new Outing(new RadarWaveform(baseHz, stepHz, points, points, 1e-3, 1, depthM / 2, depthM));
    sweep.gateStep = 1;
    sweep.snrDb = 40;
    sweep.code = unused -> IntStream.range(0, points).toArray();
    sweep.velocityMps = random -> 0.0;
    return sweep;
  }

  private static void turn(Cpi cpi, int pulse, double gain, double phaseRad) {
    float[] iq = cpi.samples(pulse);
    for (int i = 0; i < iq.length; i += 2) {
      double re = iq[i] * Math.cos(phaseRad) - iq[i + 1] * Math.sin(phaseRad);
      iq[i + 1] = (float) (gain * (iq[i] * Math.sin(phaseRad) + iq[i + 1] * Math.cos(phaseRad)));
      iq[i] = (float) (gain * re);
    }
  }
}
