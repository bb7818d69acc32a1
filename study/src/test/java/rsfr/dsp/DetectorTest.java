package rsfr.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.study.GateGains;
import rsfr.study.RandomScene;
import rsfr.study.Tally;
import rsfr.study.Tally.Hit;

/** What the detector finds, and how well. */
class DetectorTest {
  private static final RadarWaveform REFERENCE = RadarWaveform.reference(48);

  @Test
  void findsAnEchoWrittenOutFromTheEquationInMetresAndMetresPerSecond() {
    var waveform = new RadarWaveform(9e9, 10e6, 16, 64, 50e-6, 1, 1000, 15);
    var cpi = new Cpi(waveform);
    for (int pulse = 0; pulse < 64; pulse++) {
      int carrier = (pulse * pulse * pulse + 7 * pulse) % 67 % 16;
      double rangeM = 1003.21 + 140 * (pulse - 31.5) * 50e-6;
      double phase = -4 * Math.PI * (9e9 + carrier * 10e6) * rangeM / 299_792_458;
      float[] iq = {(float) (2.5 * Math.cos(phase)), (float) (2.5 * Math.sin(phase))};
      cpi.setPulse(pulse, carrier, iq, 0);
    }

    assertThat(new Detector(waveform, DetectorSettings.DEFAULTS).detect(cpi).detections())
        .singleElement()
        .satisfies(
            found -> {
              assertThat(found.rangeM()).isCloseTo(1003.21, within(1e-4));
              assertThat(found.velocityMps()).isCloseTo(140, within(1e-4));
              assertThat(found.amplitude()).isCloseTo(2.5, within(1e-4));
            });
  }

  @ParameterizedTest
  @CsvSource({"1, 0.995", "5, 0.995", "12, 0.98", "16, 0.9", "18, 0.33"})
  void findsTheScatterersOfACrowdedGate(int count, double leastHitRate) {
    Tally tally = Trial.reference().run(RandomScene.of(count, 8), 20);

    assertThat(tally.hitRate()).isGreaterThanOrEqualTo(leastHitRate);
    assertThat(tally.falsePerScatterer()).isLessThan(0.01);
  }

  @Test
  void equalScatterersDoNotMaskEachOtherEvenWithNoOtherGateToGiveTheNoise() {
    assertFound(
        new Trial(RadarWaveform.reference(1)).run(RandomScene.of(8, 1).withSnrDb(28, 28), 50));
  }

  @Test
  void findsScatterersWhenEveryGateHasThem() {
    assertFound(Trial.reference().run(RandomScene.of(8, 1), 2));
  }

  @Test
  void aWeakScattererCostsLittleMoreThanIfTheNoiseWereKnown() {
    // With known noise, the threshold of 23.9 gives 0.87 at 15 dB.
    assertThat(Trial.reference().run(RandomScene.of(1, 8).withSnrDb(15, 15), 200).hitRate())
        .isBetween(0.83, 0.90);
  }

  @ParameterizedTest
  @ValueSource(doubles = {65, 100})
  void findsAWeakScattererBesideAFarStrongerOne(double strongDb) {
    var detector = new Detector(REFERENCE, DetectorSettings.DEFAULTS);
    var simulator = new Simulator(REFERENCE, 1);
    var random = new SplittableRandom(2);
    var tally = new Tally(REFERENCE);
    for (int i = 0; i < 100; i++) {
      List<PointTarget> pair = RandomScene.of(2, 48).withSnrDb(20, 20).draw(REFERENCE, random);
      var strong = new PointTarget(pair.get(0).rangeM(), pair.get(0).velocityMps(), strongDb);
      List<PointTarget> truth = List.of(strong, pair.get(1));
      tally.add(truth, detector.detect(simulator.next(truth)).detections());
    }
    assertFound(tally);
  }

  @ParameterizedTest
  @CsvSource({"12, 50", "5, 37", "64, 64", "31, 101", "2, 64", "64, 256"})
  void servesAnyShape(int carriers, int pulses) {
    assertFound(
        new Trial(RadarWaveform.reference(16).withShape(carriers, pulses))
            .run(RandomScene.of(3, 8).withSnrDb(25, 35), 15));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-30, 1e-6, 1e4, 1e36})
  void servesAnySignalLevel(double gain) {
    Tally tally =
        Trial.reference()
            .changing((cpi, random) -> GateGains.apply(cpi, gate -> gain))
            .run(RandomScene.of(3, 8).withSnrDb(30, 30), 5);

    assertFound(tally);
    assertThat(tally.mean(hit -> hit.found().amplitude() / hit.truth().amplitude(64) / gain))
        .isCloseTo(1, within(0.01));
  }

  @Test
  void copesWithAQuarterOfThePulsesMissing() {
    assertFound(
        Trial.reference()
            .changing(
                (cpi, random) -> random.ints(0, 64).distinct().limit(16).forEach(cpi::dropPulse))
            .run(RandomScene.of(4, 8), 20));
  }

  @Test
  void resolvesSpeedsPastTheAmbiguityWhenAsked() {
    assertFound(
        Trial.reference()
            .with(DetectorSettings.DEFAULTS.withMaxSpeedMps(490))
            .run(RandomScene.of(3, 8).withSnrDb(28, 40).withSpeedShare(2.9), 30));
  }

  @Test
  void aStrongTargetFasterThanTheSearchIsOneDetectionAtItsSpeed() {
    assertFound(
        Trial.reference().run(RandomScene.of(1, 8).withSnrDb(30, 50).withSpeedShare(2.5), 20));
  }

  @Test
  void aLongRunOfLostPulsesMakesNoGhosts() {
    assertFound(
        Trial.reference()
            .changing((cpi, random) -> IntStream.range(12, 52).forEach(cpi::dropPulse))
            .run(RandomScene.of(1, 8).withSnrDb(50, 50), 30));
  }

  @Test
  void clutterRemovalKeepsMoversWhenFewCarriersRepeat() {
    Tally tally =
        new Trial(REFERENCE.withShape(48, 64))
            .with(DetectorSettings.DEFAULTS.withStaticClutterRemoved(true))
            .run(RandomScene.of(1, 8).withSnrDb(50, 50), 30);

    // One target in fifty is slow enough to lie in the notch.
    assertThat(tally.hitRate()).isGreaterThan(0.95);
  }

  @Test
  void removesStaticClutterAndKeepsWhatMoves() {
    var detector =
        new Detector(REFERENCE, DetectorSettings.DEFAULTS.withStaticClutterRemoved(true));
    var simulator = new Simulator(REFERENCE, 1);
    var random = new SplittableRandom(2);
    var tally = new Tally(REFERENCE);
    for (int i = 0; i < 50; i++) {
      List<PointTarget> truth = List.of(new PointTarget(301, 8, 22), new PointTarget(304, -90, 22));
      Cpi cpi = simulator.next(truth);
      for (int clutter = 0; clutter < 480; clutter++) {
        var still = new PointTarget(random.nextDouble(1000), 0, 60);
        Simulator.addEcho(cpi, clutter % 48, still, 1, random.nextDouble(7));
      }
      tally.add(truth, detector.detect(cpi).detections());
    }
    assertFound(tally);
  }

  @ParameterizedTest
  @ValueSource(doubles = {20, 50})
  void errorsAreNearTheCramerRaoBound(double snrDb) {
    Tally tally = Trial.reference().run(RandomScene.of(1, 8).withSnrDb(snrDb, snrDb), 150);

    // The bound for a phase that runs evenly through one cycle for each resolution cell.
    double boundCells = Math.sqrt(6 / Math.pow(10, snrDb / 10)) / (2 * Math.PI);
    assertThat(tally.rms(Hit::rangeErrorM) / REFERENCE.rangeResolutionM() / boundCells)
        .isBetween(0.9, 1.1);
    assertThat(tally.rms(Hit::velocityErrorMps) / REFERENCE.velocityResolutionMps() / boundCells)
        .isBetween(0.9, 1.1);
  }

  @ParameterizedTest
  @CsvSource({"48, 1, 150", "48, 8, 20", "1, 4, 200"})
  void reportedDeviationsAndSnrAreHonest(int gates, int count, int cpis) {
    Tally tally = new Trial(RadarWaveform.reference(gates)).run(RandomScene.of(count, 8), cpis);

    assertThat(tally.rms(hit -> hit.rangeErrorM() / hit.found().rangeStdM())).isBetween(0.9, 1.1);
    assertThat(tally.rms(hit -> hit.velocityErrorMps() / hit.found().velocityStdMps()))
        .isBetween(0.9, 1.1);
    assertThat(tally.mean(hit -> hit.found().snrDb() - hit.truth().snrDb()))
        .isCloseTo(0, within(0.2));
  }

  @Test
  void reportsTheStrongestFirst() {
    Cpi cpi =
        new Simulator(REFERENCE, 1)
            .next(RandomScene.of(3, 8).draw(REFERENCE, new SplittableRandom(2)));

    assertThat(new Detector(REFERENCE, DetectorSettings.DEFAULTS).detect(cpi).detections())
        .hasSize(18)
        .isSortedAccordingTo(Comparator.comparingDouble(Detection::amplitude).reversed());
  }

  private static void assertFound(Tally tally) {
    assertThat(tally.hitRate()).as("hit rate").isGreaterThanOrEqualTo(0.99);
    assertThat(tally.falsePerScatterer()).as("false per scatterer").isLessThanOrEqualTo(0.01);
  }
}
