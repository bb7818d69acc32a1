package rsfr.dsp.internal.search;

import static rsfr.dsp.internal.search.Scatterers.IM;
import static rsfr.dsp.internal.search.Scatterers.RANGE;
import static rsfr.dsp.internal.search.Scatterers.RE;
import static rsfr.dsp.internal.search.Scatterers.VELOCITY;

import java.util.List;
import rsfr.dsp.Detection;
import rsfr.dsp.RadarWaveform;

/** Turns what a fit holds into metres and metres per second, with their deviations. */
final class Estimator {
  /** An estimate within this many deviations of a simpler answer is replaced by that answer. */
  private static final double CONSISTENT_DEVIATIONS = 4;

  /** Along a ridge, a velocity whose deviation is above this many cells has not been measured. */
  private static final double UNMEASURED_CELLS = 0.12;

  private final SearchSpace space;
  private final Gate gate;
  private final JointFit fit;
  private final AliasResolver aliases;
  private final RangeProfile profile;
  private final BodyTrace trace = new BodyTrace();
  private double range;
  private double velocity;
  private double rangeVariance;
  private double velocityVariance;

  Estimator(SearchSpace space, GateSearch search) {
    this.space = space;
    gate = search.gate;
    fit = search.fit;
    aliases = search.aliases;
    profile = new RangeProfile(gate);
  }

  /** Describes a point of a converged fit. */
  GateDetection point(int index, double noisePower) {
    Scatterers points = fit.scatterers;
    double snr = points.power(index) * fit.norm(index) / noisePower;
    range = points.get(index, RANGE);
    velocity = points.get(index, VELOCITY);
    rangeVariance = noisePower * fit.variance(index, RANGE);
    velocityVariance = noisePower * fit.variance(index, VELOCITY);
    preferSimplerVelocity(snr);
    aliases.measureDoubt(index, false);
    rangeVariance += aliases.rangeVariance;
    velocityVariance += aliases.velocityVariance;
    double phaseRad = Math.atan2(points.get(index, IM), points.get(index, RE));
    return new GateDetection(
        detection(gate.offsetCells(range), points.power(index), snr), phaseRad);
  }

  /** Describes a peak that was fitted alone. */
  Detection peak(LoneFit lone, double noisePower) {
    double snr = lone.explained / noisePower;
    range = lone.range;
    velocity = lone.velocity;
    lone.measureVariances();
    rangeVariance = noisePower * lone.variance(RANGE);
    velocityVariance = noisePower * lone.variance(VELOCITY);
    preferSimplerVelocity(snr);
    return detection(gate.offsetCells(range), lone.re * lone.re + lone.im * lone.im, snr);
  }

  /** Loads a line's range profile, and returns its body's mean power in each pulse. */
  double loadBody(int line) {
    profile.load(fit.withoutPoints, fit.lines.velocities[line], fit.lines.allBut(line));
    return profile.total / profile.norm;
  }

  RangeProfile profile() {
    return profile;
  }

  /**
   * Adds the scatterers that trace the profile that was loaded last, as if the noise were so many
   * times higher.
   */
  void traceBody(int line, double noisePower, double caution, List<GateDetection> found) {
    trace.trace(gate, profile, caution * noisePower);
    aliases.measureDoubt(line, true);
    velocity = fit.lines.velocities[line];
    velocityVariance = noisePower * fit.lines.variances[line] + aliases.velocityVariance;
    for (int peak = 0; peak < profile.count; peak++) {
      if (trace.keeps(peak)) {
        // The rest of the body pulls a peak about as noise would, but never out of its cell.
        double energy = profile.energy(peak);
        double rest = Math.max(0, profile.total - energy) / Math.max(1, profile.dimensions - 1);
        double curvature = 8 * Math.PI * Math.PI * gate.code().spread.range * energy;
        rangeVariance = 1 / (curvature / (noisePower + rest) + 4) + aliases.rangeVariance;
        double power = energy / profile.norm;
        found.add(
            new GateDetection(
                detection(trace.offsetCells(peak), power, energy / noisePower), Double.NaN));
      }
    }
  }

  /**
   * A single sweep trades velocity for range, so the fit may stop anywhere along its ridge. This
   * slides it to rest if the samples allow, or to the edge of a search that it has only just left.
   */
  private void preferSimplerVelocity(double snr) {
    SlopeSpread spread = gate.code().spread;
    double limit = space.velocitySpan() / 2;
    double wanted = velocity;
    if (space.settings().maxSpeedMps() > 0) {
      wanted = Math.max(-limit, Math.min(limit, velocity));
    }
    double variance = velocityVariance;
    if (spread.hasRidge()) {
      variance = Math.max(variance, 1 / (8 * Math.PI * Math.PI * spread.ownVelocity() * snr));
      double bounded = Math.min(variance, limit * limit / 3);
      double alongRidge = spread.coupling() * spread.coupling();
      double across = 1 / (8 * Math.PI * Math.PI * spread.range * snr);
      if (variance > UNMEASURED_CELLS * UNMEASURED_CELLS) {
        wanted = 0;
        rangeVariance =
            space.settings().staticScene() ? rangeVariance : across + alongRidge * bounded;
        velocityVariance = bounded;
      }
    }
    if (Math.abs(wanted - velocity) <= CONSISTENT_DEVIATIONS * Math.sqrt(variance)) {
      range += spread.coupling() * (velocity - wanted);
      velocity = wanted;
    }
  }

  private Detection detection(double offsetCells, double power, double snr) {
    RadarWaveform waveform = space.waveform();
    boolean hasFineRange = gate.aperture().carriersUsed() > 1;
    boolean moves = !space.settings().staticScene();
    return new Detection(
        waveform.gateRangeM(gate.index)
            + (hasFineRange ? offsetCells * waveform.rangeResolutionM() : 0),
        moves ? velocity * waveform.velocityResolutionMps() : 0,
        Math.sqrt(power) / gate.scale,
        10 * Math.log10(Math.max(Double.MIN_NORMAL, snr)),
        gate.index,
        hasFineRange
            ? Math.sqrt(rangeVariance) * waveform.rangeResolutionM()
            : waveform.gateSpacingM() / Math.sqrt(12),
        moves ? Math.sqrt(velocityVariance) * waveform.velocityResolutionMps() : 0);
  }
}
