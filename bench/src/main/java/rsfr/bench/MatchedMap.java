package rsfr.bench;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import rsfr.dsp.RadarWaveform;

/**
 * The exact matched filter's power over range and velocity. It shares no code with the detector.
 */
final class MatchedMap {
  /** One complex sample, with its carrier and its time from the middle of the CPI. */
  record Reading(double carrierHz, double timeS, double re, double im) {}

  /** The middles of equal cells that divide a span. */
  record Ruler(double from, double span, int cells) {
    double at(int cell) {
      return from + span * (cell + 0.5) / cells;
    }

    IntStream within(double centre, double reach) {
      return IntStream.range(0, cells).filter(cell -> Math.abs(at(cell) - centre) <= reach);
    }
  }

  private final Ruler rangesM;
  private final Ruler velocitiesMps;

  /** By velocity, then by range. */
  private final double[][] re;

  private final double[][] im;

  MatchedMap(List<Reading> readings, Ruler rangesM, Ruler velocitiesMps) {
    this.rangesM = rangesM;
    this.velocitiesMps = velocitiesMps;
    re = new double[velocitiesMps.cells()][rangesM.cells()];
    im = new double[velocitiesMps.cells()][rangesM.cells()];
    Map<Double, List<Reading>> byCarrier =
        readings.stream().collect(groupingBy(Reading::carrierHz, TreeMap::new, toList()));
    byCarrier.forEach(this::addCarrier);
  }

  double power(int range, int velocity) {
    return re[velocity][range] * re[velocity][range] + im[velocity][range] * im[velocity][range];
  }

  double peakPower() {
    return peakPowerNear(new Spot(0, 0), Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** Returns zero where the map has no cell that near. */
  double peakPowerNear(Spot spot, double reachM, double reachMps) {
    int[] ranges = rangesM.within(spot.rangeM(), reachM).toArray();
    return velocitiesMps
        .within(spot.velocityMps(), reachMps)
        .mapToDouble(v -> Arrays.stream(ranges).mapToDouble(r -> power(r, v)).max().orElse(0))
        .max()
        .orElse(0);
  }

  private void addCarrier(double carrierHz, List<Reading> readings) {
    double radPerM = 4 * Math.PI * carrierHz / RadarWaveform.SPEED_OF_LIGHT_MPS;
    double[] cos = new double[rangesM.cells()];
    double[] sin = new double[rangesM.cells()];
    Arrays.setAll(cos, r -> Math.cos(radPerM * rangesM.at(r)));
    Arrays.setAll(sin, r -> Math.sin(radPerM * rangesM.at(r)));
    for (int v = 0; v < velocitiesMps.cells(); v++) {
      double sumRe = 0;
      double sumIm = 0;
      for (Reading reading : readings) {
        double rad = radPerM * velocitiesMps.at(v) * reading.timeS();
        sumRe += reading.re() * Math.cos(rad) - reading.im() * Math.sin(rad);
        sumIm += reading.re() * Math.sin(rad) + reading.im() * Math.cos(rad);
      }
      for (int r = 0; r < cos.length; r++) {
        re[v][r] += sumRe * cos[r] - sumIm * sin[r];
        im[v][r] += sumRe * sin[r] + sumIm * cos[r];
      }
    }
  }
}
