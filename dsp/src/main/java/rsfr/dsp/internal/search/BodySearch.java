package rsfr.dsp.internal.search;

import static rsfr.dsp.internal.search.Scatterers.VELOCITY;

/**
 * Decides which velocities of a gate hold a body, and keeps a line in the fit for each.
 *
 * <p>A line explains any number of points at its velocity, so its energy alone proves nothing. A
 * velocity holds a body when its range profile is <em>dense</em>: what is left after the peaks that
 * would be detected on their own is still more than noise. Otherwise those peaks are points.
 */
final class BodySearch {
  /** The evidence that gets a line fitted. Two equal bodies mask each other down to about 5. */
  private static final double TRIAL_EVIDENCE = 0;

  /** The evidence that keeps it while the gate is searched. A crowd of points seldom has it. */
  private static final double PROVISIONAL_EVIDENCE = 5;

  /** Points this near a line's velocity are part of its body. */
  private static final double ABSORBED_CELLS = 0.5;

  /** Peaks that leave less than this share of a line are tried as points, each free in velocity. */
  private static final double NEARLY_SPARSE_SHARE = 0.08;

  /** Bounds the work in a gate that keeps suggesting bodies which do not stand. */
  private static final int MAX_TRIALS = 4;

  private final Gate gate;
  private final JointFit fit;
  private final Lines lines;
  private final PeakFinder peaks;
  private final AliasResolver aliases;
  private final FalseAlarmTest test;
  private final RangeProfile profile;
  private final Scatterers beforeTrial;
  private final Scatterers withLine;
  private int trialsLeft;

  BodySearch(
      Gate gate, JointFit fit, PeakFinder peaks, AliasResolver aliases, FalseAlarmTest test) {
    this.gate = gate;
    this.fit = fit;
    this.peaks = peaks;
    this.aliases = aliases;
    this.test = test;
    lines = fit.lines;
    profile = new RangeProfile(gate);
    beforeTrial = fit.newScatterers();
    withLine = fit.newScatterers();
  }

  /** On one or two carriers there is no profile to be dense. */
  void start() {
    trialsLeft = gate.aperture().carriersUsed() > 2 ? MAX_TRIALS : 0;
  }

  /**
   * Adds lines for the bodies in the residual, and returns whether the fit now has more.
   *
   * @param hint a velocity to try besides the matched filter's, or NaN
   */
  boolean addBodies(double hint) {
    if (trialsLeft == 0) {
      return false;
    }
    int before = lines.count;
    double energyBefore = fit.energy();
    beforeTrial.copyFrom(fit.scatterers);
    while (fit.hasRoomForLine()
        && !gate.noise.vouchesFor(fit.energy(), fit.dimensionsLeft())
        && (tryLine(peaks.strongestLineVelocity(fit.residual, fit.energy())) || tryLine(hint))) {
      if (aliases.resolveLine(lines.count - 1)) {
        fit.refineLines(0);
      }
    }
    if (lines.count == before) {
      return false;
    }
    trialsLeft--;
    for (int line = lines.count - 1; line >= before; line--) {
      review(line, Math.min(PROVISIONAL_EVIDENCE, test.lineBar()));
    }
    if (lines.count == before && fit.energy() > energyBefore) {
      fit.scatterers.copyFrom(beforeTrial);
      fit.evaluate();
    }
    return lines.count > before;
  }

  /**
   * Once the points are settled, looks for one more body, or else holds each line to the
   * false-alarm rate. Returns whether the fit changed, so that the points need searching again.
   */
  boolean revise() {
    int trials = trialsLeft;
    if (addBodies(Double.NaN) || trials != trialsLeft) {
      return true;
    }
    int before = lines.count;
    for (int line = before - 1; line >= 0; line--) {
      review(line, test.lineBar());
    }
    trialsLeft = lines.count < before ? 0 : trialsLeft;
    return lines.count < before;
  }

  private boolean tryLine(double velocity) {
    if (Double.isNaN(velocity) || lines.indexNear(velocity, Lines.MIN_SEPARATION_CELLS, -1) >= 0) {
      return false;
    }
    profile.load(fit.residual, velocity, lines.span);
    profile.addPeak(0, Double.POSITIVE_INFINITY);
    int dimensions = profile.dimensions;
    double left = fit.energy() - profile.total;
    if (dimensions < 2
        || test.lineEvidence(
                profile.remainder(), dimensions - 1, left, fit.dimensionsLeft() - dimensions)
            < TRIAL_EVIDENCE) {
      return false;
    }
    Scatterers points = fit.scatterers;
    for (int k = points.count() - 1; k >= 0; k--) {
      if (Math.abs(points.get(k, VELOCITY) - velocity) < ABSORBED_CELLS) {
        points.remove(k);
      }
    }
    lines.add(velocity);
    fit.fitAmplitudes();
    fit.refineLines(0);
    return true;
  }

  /** Replaces a line by points, unless its profile is dense with at least this evidence. */
  private void review(int line, double bar) {
    double velocity = lines.velocities[line];
    double energy = fit.energy();
    int dimensions = fit.dimensionsLeft();
    loadDetectablePeaks(line);
    int count = profile.count;
    // Each peak has a complex amplitude and a real position.
    int spare = Math.max(1, profile.dimensions - (3 * count + 1) / 2);
    double remainder = profile.remainder();
    // Peaks have already fixed the velocity, so noise has had no choice of it.
    double evidence =
        count == 0
            ? test.lineEvidence(remainder, spare, energy, dimensions)
            : gate.noise.surprise(remainder, spare, energy, dimensions);
    boolean dense = evidence >= bar;
    boolean mayBePoints =
        count > 0
            && (remainder < NEARLY_SPARSE_SHARE * profile.total || !gate.code().suitsNetwork());
    if (dense && !mayBePoints) {
      return;
    }
    withLine.copyFrom(fit.scatterers);
    lines.remove(line);
    for (int peak = 0; peak < count && fit.scatterers.count() < fit.capacity(); peak++) {
      fit.scatterers.add(profile.ranges[peak], velocity);
    }
    fit.fitAmplitudes();
    if (dense) {
      fit.improve();
      double extra = Math.max(0, fit.energy() - energy);
      if (gate.noise.surprise(extra, spare, energy, dimensions) >= bar) {
        fit.scatterers.copyFrom(withLine);
        lines.insert(line, velocity);
        fit.refineLines(0);
      }
    }
  }

  /**
   * Below {@link BodyTrace#errorFloor} a peak may be a stronger one's calibration error. Such
   * errors fill the profile, so only a few of these peaks count.
   */
  private void loadDetectablePeaks(int line) {
    profile.load(fit.withoutPoints, lines.velocities[line], lines.allBut(line));
    double least = test.pointLevel() * fit.noisePower();
    double floor = BodyTrace.errorFloor(profile);
    int doubtful = profile.dimensions / 8;
    while (profile.count < profile.dimensions / 2
        && profile.addPeak(doubtful > 0 ? least : Math.max(least, floor), gate.code().reachCells)) {
      doubtful -= profile.energy(profile.count - 1) < floor ? 1 : 0;
      if (profile.count == 2) {
        profile.relax();
      }
    }
    profile.relax();
  }
}
