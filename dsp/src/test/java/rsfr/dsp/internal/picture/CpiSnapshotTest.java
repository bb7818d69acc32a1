package rsfr.dsp.internal.picture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static rsfr.dsp.DetectorSettings.DEFAULTS;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexField;
import org.apache.commons.math3.complex.ComplexUtils;
import org.apache.commons.math3.linear.Array2DRowFieldMatrix;
import org.apache.commons.math3.linear.ArrayFieldVector;
import org.apache.commons.math3.linear.FieldDecompositionSolver;
import org.apache.commons.math3.linear.FieldLUDecomposition;
import org.apache.commons.math3.linear.FieldVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.dsp.Cpi;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Clutter;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;

class CpiSnapshotTest {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(256);
  private static final Scene OUTDOORS =
      Scene.EMPTY
          .withPoints(List.of(new PointTarget(900, -80, 25)))
          .plusClutter(Clutter.of(30).withVelocity(0, 0.2))
          .plusClutter(Clutter.of(15).withVelocity(40, 2).inGates(150, 200))
          .withJamming(3, 20);

  @Test
  void theFilterIsCaponsOnTheExactEchoModel() {
    RadarWaveform waveform = RadarWaveform.reference(20).withShape(5, 14);
    Cpi cpi = new Cpi(waveform);
    var random = new SplittableRandom(1);
    IntStream.range(0, 14).forEach(n -> cpi.setTimeOffsetS(n, random.nextDouble(2e-5)));
    var simulator = new Simulator(waveform, 1);
    simulator.fill(
        cpi, simulator.nextCode(), Scene.EMPTY.plusClutter(Clutter.of(10).withVelocity(9, 3)));
    MapGrid grid = MapGrid.of(cpi, DEFAULTS);
    var filter = new CaponFilter(new CpiExcerpt(cpi, grid.pulses(), 20), grid);
    filter.adaptTo(Zone.of(0, 20));
    filter.apply(7);

    FieldDecompositionSolver<Complex> covariance = denseCovariance(cpi);
    for (int bin = 0; bin < grid.rangeBins(); bin += 3) {
      double[] power = filter.peakPower(bin, 1);
      for (int v = 0; v < grid.velocityCount(); v += 2) {
        double rangeM = bin * waveform.rangeAmbiguityM() / grid.rangeBins();
        FieldVector<Complex> echo = echo(cpi, rangeM, grid.velocityMps(v));
        FieldVector<Complex> weights = conjugate(covariance.solve(echo));
        double expected = weights.dotProduct(gate(cpi, 7)).divide(weights.dotProduct(echo)).abs();
        assertThat(Math.sqrt(power[v])).isCloseTo(expected, within(1e-3));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(floats = {1, 1e-30f, 1e30f})
  void clutterKeepsToItsOwnVelocitiesAndATargetStandsOutInAnyUnit(float unit) {
    Cpi cpi = new Simulator(WAVEFORM, 2).next(OUTDOORS);
    for (int pulse = 0; pulse < WAVEFORM.pulsesPerCpi(); pulse++) {
      for (int i = 0; i < cpi.samples(pulse).length; i++) {
        cpi.samples(pulse)[i] *= unit;
      }
    }
    PowerMap map = new CpiSnapshot(cpi, DEFAULTS).powerMap();

    double rainM = WAVEFORM.gateRangeM(175);
    assertThat(map.notch()[column(map, 900)][row(map, 0)]).as("ground").isTrue();
    assertThat(map.notch()[column(map, rainM)][row(map, 40)]).as("rain").isTrue();
    assertThat(map.notch()[column(map, 900)][row(map, 40)]).as("short of the rain").isFalse();
    assertThat(map.notch()[column(map, 900)][row(map, -80)]).as("target").isFalse();
    assertThat(map.levelDb()[column(map, 900)][row(map, -80)]).isGreaterThan(10);
    assertThat(
            Arrays.stream(map.levelDb())
                .mapToDouble(column -> column[row(map, 120)])
                .average()
                .orElseThrow())
        .isLessThan(3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {40, 60, 80})
  void aStrongTargetInClutterStaysBrightAndMakesNoNotch(double snrDb) {
    double rangeM = WAVEFORM.gateRangeM(175);
    Scene scene =
        Scene.EMPTY
            .withPoints(List.of(new PointTarget(rangeM, 90, snrDb)))
            .plusClutter(Clutter.of(30).withVelocity(0, 0.2));
    PowerMap map = new CpiSnapshot(new Simulator(WAVEFORM, 6).next(scene), DEFAULTS).powerMap();

    assertThat(map.levelDb()[column(map, rangeM)][row(map, 90)]).isGreaterThan((float) snrDb - 25);
    assertThat(Arrays.stream(map.notch()).filter(column -> column[row(map, 90)]).count()).isZero();
  }

  @Test
  void aFloorThatIsRaisedAtEveryVelocityIsNoNotch() {
    Scene scene = Scene.EMPTY.plusClutter(Clutter.of(15).withVelocity(0, 2000).inGates(160, 192));
    PowerMap map = new CpiSnapshot(new Simulator(WAVEFORM, 7).next(scene), DEFAULTS).powerMap();

    int column = column(map, WAVEFORM.gateRangeM(175));
    assertThat(map.levelDb()[column][row(map, 90)]).isGreaterThan(8);
    assertThat(map.notch()[column]).containsOnly(false);
  }

  @Test
  void jammedCarriersStandOutFromUnderClutterThatIsStrongerThanThey() {
    CarrierLevels levels =
        new CpiSnapshot(new Simulator(WAVEFORM, 3).next(OUTDOORS), DEFAULTS).carrierLevels();

    double[] noiseDb =
        IntStream.range(0, 16).mapToDouble(c -> levels.noiseDb()[c]).sorted().toArray();
    assertThat(Arrays.copyOf(noiseDb, 13)).containsExactly(new double[13], within(3.0));
    assertThat(Arrays.copyOfRange(noiseDb, 13, 16))
        .containsExactly(new double[] {20, 20, 20}, within(2.0));
    for (float totalDb : levels.totalDb()) {
      assertThat(totalDb).isCloseTo(30, within(1.5f));
    }
  }

  @ParameterizedTest
  @CsvSource({
    // Carriers, pulses, gates, the speed searched (negative for a static scene), the target's.
    "16, 64, 1, 0, 100",
    "1, 64, 40, 0, -60",
    "64, 64, 40, 0, 100",
    "16, 64, 40, 300, 250",
    "16, 64, 40, 3, 2",
    "64, 4096, 3, 0, 100",
    "4096, 64, 1, 0, 30",
    "4096, 4096, 1, -1, 0"
  })
  void theStrongestCellIsTheTargetsOnAnyWaveform(
      int carriers, int pulses, int gates, double speedMps, double velocityMps) {
    RadarWaveform waveform = RadarWaveform.reference(gates).withShape(carriers, pulses);
    var target = new PointTarget(waveform.gateRangeM(gates / 2) + 3, velocityMps, 45);
    DetectorSettings settings =
        speedMps < 0 ? DEFAULTS.withStaticScene(true) : DEFAULTS.withMaxSpeedMps(speedMps);
    PowerMap map =
        new CpiSnapshot(new Simulator(waveform, 4).next(List.of(target)), settings).powerMap();

    int rows = map.levelDb()[0].length;
    int peak =
        IntStream.range(0, map.levelDb().length * rows)
            .boxed()
            .max(Comparator.comparingDouble(cell -> map.levelDb()[cell / rows][cell % rows]))
            .orElseThrow();
    double columnM = (map.farM() - map.nearM()) / map.levelDb().length;
    assertThat(map.nearM() + (Math.floorDiv(peak, rows) + 0.5) * columnM)
        .isCloseTo(target.rangeM(), within(Math.max(columnM, waveform.rangeResolutionM())));
    assertThat((peak % rows - (rows - 1) / 2.0) * map.velocityStepMps())
        .isCloseTo(velocityMps, within(map.velocityStepMps()));
  }

  @Test
  void aDeepCpiIsShownByGatesSpreadOverAllOfIt() {
    RadarWaveform waveform = RadarWaveform.reference(65_536).withShape(2, 8);
    Scene scene = Scene.EMPTY.plusClutter(Clutter.of(30).inGates(60_000, 65_536));
    PowerMap map = new CpiSnapshot(new Simulator(waveform, 5).next(scene), DEFAULTS).powerMap();

    assertThat(map.gatesUsed()).isEqualTo(512);
    assertThat(map.notch()[column(map, waveform.gateRangeM(63_000))][row(map, 0)]).isTrue();
    assertThat(map.notch()[column(map, waveform.gateRangeM(50_000))][row(map, 0)]).isFalse();
  }

  @Test
  void zerosAndMissingPulsesGiveAnEmptyPicture() {
    Cpi cpi = new Cpi(WAVEFORM);
    for (int pulses = 0; pulses < 3; pulses++) {
      var snapshot = new CpiSnapshot(cpi, DEFAULTS);
      assertThat(Arrays.asList(snapshot.powerMap().levelDb()))
          .allSatisfy(column -> assertThat(column).containsOnly(0));
      assertThat(snapshot.carrierLevels().noiseDb()).containsOnly(Float.NaN);
      cpi.setPulse(pulses, 5, new float[2 * WAVEFORM.gateCount()], 0);
    }
  }

  private static int column(PowerMap map, double rangeM) {
    return (int) ((rangeM - map.nearM()) / (map.farM() - map.nearM()) * map.levelDb().length);
  }

  private static int row(PowerMap map, double velocityMps) {
    return (int) Math.round(velocityMps / map.velocityStepMps()) + map.levelDb()[0].length / 2;
  }

  /** The mean of y·yᴴ over the gates, with zero between pulses on different carriers. */
  private static FieldDecompositionSolver<Complex> denseCovariance(Cpi cpi) {
    int pulses = cpi.waveform().pulsesPerCpi();
    var sum = new Array2DRowFieldMatrix<>(ComplexField.getInstance(), pulses, pulses);
    for (int gate = 0; gate < cpi.waveform().gateCount(); gate++) {
      FieldVector<Complex> y = gate(cpi, gate);
      for (int i = 0; i < pulses; i++) {
        for (int k = 0; k < pulses; k++) {
          if (cpi.carrier(i) == cpi.carrier(k)) {
            sum.addToEntry(i, k, y.getEntry(i).multiply(y.getEntry(k).conjugate()));
          }
        }
      }
    }
    return new FieldLUDecomposition<>(sum).getSolver();
  }

  private static FieldVector<Complex> gate(Cpi cpi, int gate) {
    return new ArrayFieldVector<>(
        IntStream.range(0, cpi.waveform().pulsesPerCpi())
            .mapToObj(n -> new Complex(cpi.samples(n)[2 * gate], cpi.samples(n)[2 * gate + 1]))
            .toArray(Complex[]::new));
  }

  private static FieldVector<Complex> echo(Cpi cpi, double rangeM, double velocityMps) {
    Complex[] echo = new Complex[cpi.waveform().pulsesPerCpi()];
    for (int n = 0; n < echo.length; n++) {
      double wavelengthM =
          RadarWaveform.SPEED_OF_LIGHT_MPS / cpi.waveform().carrierHz(cpi.carrier(n));
      double pathM = 2 * (rangeM + velocityMps * cpi.pulseTimeS(n));
      echo[n] = ComplexUtils.polar2Complex(1, -2 * Math.PI * pathM / wavelengthM);
    }
    return new ArrayFieldVector<>(echo);
  }

  private static FieldVector<Complex> conjugate(FieldVector<Complex> vector) {
    return new ArrayFieldVector<>(
        Arrays.stream(vector.toArray()).map(Complex::conjugate).toArray(Complex[]::new));
  }
}
