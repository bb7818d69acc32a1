package rsfr.dsp.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static rsfr.dsp.frontend.Receivers.correct;
import static rsfr.dsp.frontend.Receivers.distort;
import static rsfr.dsp.frontend.Receivers.get;
import static rsfr.dsp.frontend.Receivers.put;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Body;
import rsfr.dsp.sim.Clutter;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;

/** The corrections that are measured from each CPI. Noise has a power of 1. */
class MirrorAndReferenceTest {
  private static final int SEEDS = Integer.getInteger("rsfr.mirrorSeeds", 8);
  private static final double GATE_M = RadarWaveform.reference(1).gateSpacingM();
  private static final Complex RATIO = Receivers.turn(1).multiply(0.1);

  /** What is left of the images in any gate must be too weak to detect: under 13 dB. */
  private static final double HARMLESS_ENERGY = 20;

  private record Case(String name, RadarWaveform waveform, Scene scene) {
    Case(String name, int gates, PointTarget... targets) {
      this(name, RadarWaveform.reference(gates), Scene.EMPTY.withPoints(List.of(targets)));
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Case> scenes() {
    var mover = new PointTarget(153, 40, 60);
    Scene oneMover = Scene.EMPTY.withPoints(List.of(mover));
    RadarWaveform one = RadarWaveform.reference(1);
    RadarWaveform many = RadarWaveform.reference(24);
    double ownImageM = 10 * GATE_M;
    return Stream.of(
        new Case("one gate", 1, mover),
        new Case("a static target", 1, new PointTarget(153, 0, 60)),
        new Case(
            "a static target that is its own image",
            2,
            new PointTarget(ownImageM, 0, 70),
            new PointTarget(168, 25, 50)),
        new Case(
            "that and a mover in one gate",
            1,
            new PointTarget(ownImageM, 0, 60),
            new PointTarget(153, 25, 50)),
        new Case("opposite velocities", 1, mover, new PointTarget(155, -40, 55)),
        new Case(
            "two targets that mirror each other",
            24,
            new PointTarget(ownImageM + 3, 40, 50),
            new PointTarget(ownImageM - 3, -40, 42),
            new PointTarget(300, 70, 50)),
        new Case(
            "a body",
            one,
            Scene.EMPTY.withBodies(
                List.of(Body.random(150, 30, 55, 12, 30, new SplittableRandom(1))))),
        new Case("one carrier", one.withShape(1, 64), oneMover),
        new Case("each carrier once", one.withShape(64, 64), oneMover),
        new Case("a long CPI", one.withShape(16, 512), oneMover),
        new Case("rain", many, oneMover.plusClutter(Clutter.of(15).withVelocity(10, 2))),
        new Case("ground", many, oneMover.plusClutter(Clutter.of(20))));
  }

  @ParameterizedTest
  @MethodSource("scenes")
  void removesTheImageAndDoesNoHarmWithoutOne(Case scene) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Cpi clean = new Simulator(scene.waveform(), seed).next(scene.scene());
      clean.dropPulse(seed % 64);
      var chain = new FrontEndChain(scene.waveform(), FrontEnd.IDEAL).withIqImbalanceRemoved(true);

      for (Complex ratio : List.of(RATIO, RATIO.multiply(-5), Complex.ZERO)) {
        assertThat(worstError(correct(chain, mirrored(clean, ratio)), clean))
            .as("seed %d, ratio %s", seed, ratio)
            .isLessThan(HARMLESS_ENERGY);
      }
    }
  }

  @Test
  void removesAnImageThatOnlyTheEchoesHave() {
    RadarWaveform waveform = RadarWaveform.reference(100);
    Cpi clean = new Simulator(waveform, 1).next(List.of(new PointTarget(153, 40, 60)));
    Cpi received =
        distort(clean, (c, y) -> y.abs() < 10 ? y : y.add(RATIO.multiply(y.conjugate())));

    Cpi corrected =
        correct(new FrontEndChain(waveform, FrontEnd.IDEAL).withIqImbalanceRemoved(true), received);

    assertThat(worstError(corrected, clean)).isLessThan(HARMLESS_ENERGY);
  }

  @Test
  void removesTheImageFromTheOppositeGateOfATransformedSweep() {
    var waveform = new RadarWaveform(9e9, 10e6, 16, 64, 50e-6, 4, -1.5 * GATE_M, GATE_M);
    Cpi clean = new Simulator(waveform, 1).next(List.of(new PointTarget(20, 2, 60)));
    Cpi received = distort(clean, (c, y) -> y);
    for (int pulse = 0; pulse < 64; pulse++) {
      for (int gate = 0; gate < 4; gate++) {
        Complex image = get(clean.samples(pulse), 3 - gate).conjugate().multiply(0.5);
        put(received.samples(pulse), gate, get(clean.samples(pulse), gate).add(image));
      }
    }

    Cpi corrected =
        correct(new FrontEndChain(waveform, FrontEnd.IDEAL).withIqImbalanceRemoved(true), received);

    assertThat(worstError(corrected, clean)).isLessThan(HARMLESS_ENERGY);
  }

  @Test
  void removesTheImageOfRawSamplesWhateverTheirOrderAndSign() {
    float[] chirp = Receivers.chirp(16, 0.8).sampled();
    RadarWaveform waveform = RadarWaveform.reference(8);
    FrontEnd frontEnd =
        FrontEnd.builder()
            .swapIq(true)
            .oppositePhaseSign(true)
            .compression(new PulseCompression(chirp, Window.HANN, 1, 23))
            .build();
    var chain = new FrontEndChain(waveform, frontEnd);
    Cpi raw = new Simulator(chain.inputWaveform(), 1).next(Scene.EMPTY);
    for (int n = 0; n < 16; n++) {
      Complex sample = get(chirp, n);
      Simulator.addEcho(raw, 3 + n, new PointTarget(197, 40, 60), 1, -sample.getArgument());
    }

    Cpi corrected = correct(chain.withIqImbalanceRemoved(true), mirrored(raw, RATIO));

    assertThat(worstError(corrected, correct(chain, raw))).isLessThan(HARMLESS_ENERGY / 10);
  }

  @Test
  void theReferenceGateUndoesAnyPhaseBeforeTheCalibrationAndBesideAnImage() {
    var waveform = new RadarWaveform(9e9, 10e6, 16, 64, 50e-6, 6, -GATE_M, GATE_M);
    var random = new SplittableRandom(1);
    List<CarrierResponse> responses =
        IntStream.range(0, 16).mapToObj(c -> new CarrierResponse(1, random.nextDouble(7))).toList();
    var chain =
        new FrontEndChain(waveform, FrontEnd.builder().calibration(responses).build())
            .withReferenceGate(1);
    for (int seed = 0; seed < SEEDS; seed++) {
      Cpi coherent = new Simulator(waveform, seed).next(List.of(new PointTarget(47, 40, 50)));
      Cpi retuned = new Cpi(waveform);
      for (int pulse = 0; pulse < 64; pulse++) {
        float[] iq = coherent.samples(pulse);
        put(iq, 1, new Complex(1000));
        retuned.setPulse(pulse, coherent.carrier(pulse), iq, 0);
        Complex start = Receivers.turn(random.nextDouble(7));
        for (int gate = 0; gate < 6; gate++) {
          put(retuned.samples(pulse), gate, get(iq, gate).multiply(start));
        }
      }
      Cpi wanted =
          distort(coherent, (c, y) -> y.multiply(Receivers.turn(-responses.get(c).phaseRad())));

      assertThat(worstError(correct(chain, retuned), wanted)).isLessThan(1e-4);
      Cpi corrected = correct(chain.withIqImbalanceRemoved(true), mirrored(retuned, RATIO));
      assertThat(worstError(corrected, wanted)).isLessThan(HARMLESS_ENERGY);
    }
  }

  @Test
  void theReferenceGateBecomesRangeZero() {
    var chain = new FrontEndChain(RadarWaveform.reference(4), FrontEnd.IDEAL);

    assertThat(chain.withReferenceGate(2).outputWaveform().gateRangeM(2))
        .isCloseTo(0, within(1e-9));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> chain.withReferenceGate(-1))
        .withMessage("reference_gate must be below gate_count 4, but is 4294967295");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new FrontEndChain(RadarWaveform.reference(1), FrontEnd.IDEAL).withReferenceGate(0))
        .withMessageContaining("a second gate");
  }

  @Test
  void silenceAndTheLargestSamplesStayFinite() {
    RadarWaveform waveform = RadarWaveform.reference(4);
    var chain =
        new FrontEndChain(waveform, FrontEnd.IDEAL)
            .withReferenceGate(0)
            .withIqImbalanceRemoved(true);
    Cpi noise = mirrored(new Simulator(waveform, 1).next(Scene.EMPTY), RATIO.multiply(5));

    for (double scale : new double[] {0, 1e-42, 5e37}) {
      Cpi corrected = correct(chain, distort(noise, (c, y) -> y.multiply(scale)));
      for (int pulse = 0; pulse < 64; pulse++) {
        for (float value : corrected.samples(pulse)) {
          assertThat(value).isFinite();
        }
      }
    }
  }

  private static Cpi mirrored(Cpi clean, Complex ratio) {
    return distort(clean, (carrier, y) -> y.add(ratio.multiply(y.conjugate())));
  }

  /**
   * Returns the largest energy of the difference in any gate, which is the SNR of a ghost. What
   * only scales the gate does not count.
   */
  private static double worstError(Cpi cpi, Cpi wanted) {
    double worst = 0;
    for (int gate = 0; gate < cpi.waveform().gateCount(); gate++) {
      double energy = 0;
      double wantedEnergy = 0;
      Complex along = Complex.ZERO;
      for (int pulse = 0; pulse < cpi.waveform().pulsesPerCpi(); pulse++) {
        if (wanted.carrier(pulse) != Cpi.MISSING) {
          Complex error = get(cpi.samples(pulse), gate).subtract(get(wanted.samples(pulse), gate));
          Complex sample = get(wanted.samples(pulse), gate);
          energy += Math.pow(error.abs(), 2);
          wantedEnergy += Math.pow(sample.abs(), 2);
          along = along.add(error.multiply(sample.conjugate()));
        }
      }
      worst = Math.max(worst, energy - Math.pow(along.abs(), 2) / wantedEnergy);
    }
    return worst;
  }
}
