package rsfr.bench;

import java.util.List;
import java.util.function.ToDoubleFunction;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;

/**
 * The generalised optimal sub-pattern assignment metric, with {@code p = α = 2} and a cut-off of
 * one resolution cell. Its square is the sum of the squared errors of the targets found, plus a
 * half for each that is missed and for each false estimate.
 *
 * <p>Targets must be more than two cells apart, so that the nearest estimate is the best
 * assignment.
 */
final class Gospa {
  private final RadarWaveform waveform;
  private double squares;
  private long cpis;
  private long found;

  Gospa(RadarWaveform waveform) {
    this.waveform = waveform;
  }

  /** Scores one CPI, and returns whether each target was found. */
  <T> boolean[] add(
      List<PointTarget> targets,
      List<T> estimates,
      ToDoubleFunction<T> rangeM,
      ToDoubleFunction<T> velocityMps) {
    boolean[] isFound = new boolean[targets.size()];
    squares += (targets.size() + estimates.size()) / 2.0;
    for (int k = 0; k < isFound.length; k++) {
      double cells = 1;
      for (T estimate : estimates) {
        double apartM = rangeM.applyAsDouble(estimate) - targets.get(k).rangeM();
        double apartMps = velocityMps.applyAsDouble(estimate) - targets.get(k).velocityMps();
        cells =
            Math.min(
                cells,
                Math.hypot(
                    apartM / waveform.rangeResolutionM(),
                    apartMps / waveform.velocityResolutionMps()));
      }
      // A pair costs its squared error in place of a miss and a false estimate.
      squares += cells * cells - 1;
      isFound[k] = cells < 1;
      found += isFound[k] ? 1 : 0;
    }
    cpis++;
    return isFound;
  }

  long found() {
    return found;
  }

  /** Returns the root mean square over the CPIs, in cells. */
  double rms() {
    return Math.sqrt(squares / (double) cpis);
  }
}
