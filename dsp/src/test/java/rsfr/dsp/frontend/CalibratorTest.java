package rsfr.dsp.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;

class CalibratorTest {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(12);
  private static final double RANGE_M = 243.7;

  private final double[] gains = new SplittableRandom(1).doubles(16, 0.7, 1.4).toArray();
  private final double[] phases = new SplittableRandom(2).doubles(16, -3, 3).toArray();

  @Test
  void measuresEachCarrierThoughTheCommonPhaseJumpsBetweenCpis() {
    Calibration calibration = calibrate(50, new PointTarget(RANGE_M, 0, 35));

    assertThat(calibration.gate()).isEqualTo(6);
    assertThat(calibration.snrDb()).isCloseTo(35, within(0.5));
    // 200 pulses on a carrier at 17 dB each give 0.007 rad, and the weakest carrier is 3 dB down.
    assertThat(calibration.phaseStdRad()).isBetween(0.007, 0.011);
    List<CarrierResponse> responses = calibration.responses();
    for (int c = 0; c < 16; c++) {
      double phaseError = responses.get(c).phaseRad() - (phases[c] - phases[0]);
      assertThat(Math.IEEEremainder(phaseError, 2 * Math.PI)).isCloseTo(0, within(0.04));
      assertThat(responses.get(c).gain() / responses.get(0).gain())
          .isCloseTo(gains[c] / gains[0], within(0.06));
    }
  }

  @Test
  void prefersTheReflectorToAStrongerEchoElsewhereAndSaysWhereThatIs() {
    Calibration calibration =
        calibrate(10, new PointTarget(RANGE_M, 0, 35), new PointTarget(150, 0, 60));

    assertThat(calibration.gate()).isEqualTo(6);
    assertThat(calibration.strongestEchoRangeM()).isEqualTo(150);
  }

  @Test
  void saysWhereTheEchoIsWhenNoneIsAtTheStatedRange() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> calibrate(300, new PointTarget(300, 0, 40)))
        .withMessageContaining("near 299.9 m");
  }

  @Test
  void refusesAReflectorThatMoves() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> calibrate(20, new PointTarget(RANGE_M, 30, 50)))
        .withMessageContaining("stands still");
  }

  @Test
  void measuresTheCarriersOfAHopListThatSkipsOthers() {
    int[] used = {2, 3, 7, 12};
    var simulator = new Simulator(WAVEFORM, 3);
    var calibrator = new Calibrator(WAVEFORM, RANGE_M);
    Cpi cpi = new Cpi(WAVEFORM);
    for (int i = 0; i < 10; i++) {
      int[] code = Arrays.stream(simulator.nextCode()).map(c -> used[c % 4]).toArray();
      simulator.fill(cpi, code, List.of(new PointTarget(RANGE_M, 0, 45)));
      calibrator.add(Receivers.distort(cpi, (c, y) -> y.multiply(Receivers.turn(phases[c]))));
    }

    List<CarrierResponse> responses = calibrator.result().responses();
    assertThat(IntStream.range(0, 16).filter(calibrator::isMeasured).toArray()).isEqualTo(used);
    assertThat(responses).hasSize(16).startsWith(new CarrierResponse(1, 0));
    for (int c : used) {
      double phaseError = responses.get(c).phaseRad() - (phases[c] - phases[2]);
      assertThat(Math.IEEEremainder(phaseError, 2 * Math.PI)).isCloseTo(0, within(0.02));
      assertThat(responses.get(c).gain()).isCloseTo(1, within(0.02));
    }
  }

  @Test
  void refusesARecordingWithNoPulses() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> calibrate(0))
        .withMessageContaining("there are none");
  }

  @Test
  void refusesARangeOutsideTheGates() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Calibrator(WAVEFORM, 20))
        .withMessageContaining("from 150.0 m to 314.9 m");
  }

  private Calibration calibrate(int cpis, PointTarget... targets) {
    Simulator simulator = new Simulator(WAVEFORM, 3);
    Calibrator calibrator = new Calibrator(WAVEFORM, RANGE_M);
    for (int i = 0; i < cpis; i++) {
      Cpi cpi = simulator.next(List.of(targets));
      cpi.dropPulse(i % 64);
      calibrator.add(
          Receivers.distort(
              cpi, (c, y) -> y.multiply(gains[c]).multiply(Receivers.turn(phases[c]))));
    }
    return calibrator.result();
  }
}
