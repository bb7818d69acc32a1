package rsfr.dsp.internal.echo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * Finds the strongest echo in one gate, in two forms. A <i>point</i> has one range and one
 * velocity. A <i>line</i> has one velocity and any amplitude on each carrier, as a body or clutter
 * has. For one thread.
 */
public final class EchoSearch {
  private static final int MAX_VELOCITIES = 1025;

  /** Bounds the range transforms of one search, where lines cannot tell which velocities to try. */
  private static final int MAX_CELLS = 1 << 18;

  /** A point is sought at the velocities of this many strongest lines. */
  private static final int LINES_TRIED = 6;

  private static final int REFINEMENTS = 3;

  /**
   * What a search found.
   *
   * @param pointRadPerCarrier the point's range, as the phase from one carrier to the next
   * @param pointEnergy how much of the gate's energy the point explains
   */
  public record Echo(
      double pointVelocityMps,
      double pointRadPerCarrier,
      double pointEnergy,
      double lineVelocityMps,
      double lineEnergy) {}

  private final HopSchedule schedule;
  private final double stepMps;
  private final int stepsEachWay;
  private final boolean reachesMaxSpeed;
  private final PulseSeries toFirstVelocity;
  private final PulseSeries toNextVelocity;
  private final double[] carriers;
  private final int lowestCarrier;
  private final int ranges;
  private final DoubleFFT_1D fft;

  /** Prepares to search a schedule that has at least one pulse. */
  public EchoSearch(HopSchedule schedule, double maxSpeedMps) {
    this.schedule = schedule;
    this.stepMps = Math.min(schedule.velocityCellMps() / 2, maxSpeedMps);
    double steps = Math.ceil(maxSpeedMps / stepMps);
    this.stepsEachWay = (int) Math.min(steps, MAX_VELOCITIES / 2);
    this.reachesMaxSpeed = stepsEachWay == steps;
    this.carriers = new double[schedule.length()];
    double highest = 0;
    double lowest = Integer.MAX_VALUE;
    for (int n = 0; n < carriers.length; n++) {
      carriers[n] = schedule.carrier(n);
      highest = Math.max(highest, carriers[n]);
      lowest = Math.min(lowest, carriers[n]);
    }
    this.lowestCarrier = (int) lowest;
    this.ranges = Integer.highestOneBit(4 * (int) (highest - lowest + 1) - 1);
    this.fft = new DoubleFFT_1D(ranges);
    this.toFirstVelocity = echo(stepsEachWay * stepMps, 0);
    this.toNextVelocity = echo(-stepMps, 0);
  }

  /** Returns whether the search covers every speed that was asked for. */
  public boolean isComplete() {
    return reachesMaxSpeed && (schedule.revisitsCarriers() || velocities() * ranges <= MAX_CELLS);
  }

  /** Returns how many cells of range and velocity are searched. */
  int cells() {
    return velocities() * ranges;
  }

  public Echo strongest(PulseSeries gate) {
    PulseSeries[] sums = new PulseSeries[velocities()];
    double[] lines = new double[sums.length];
    PulseSeries stilled = gate.copy();
    stilled.multiplyBy(toFirstVelocity);
    for (int v = 0; v < sums.length; v++) {
      sums[v] = schedule.sumsByCarrier(stilled);
      lines[v] = lineEnergy(sums[v]);
      stilled.multiplyBy(toNextVelocity);
    }
    int[] tried = schedule.revisitsCarriers() ? Ranking.largest(lines, LINES_TRIED) : slowest();
    double pointMps = 0;
    double radPerCarrier = 0;
    double peak = -1;
    double[] profile = new double[2 * ranges];
    for (int v : tried) {
      transformToRange(sums[v], profile);
      for (int r = 0; r < ranges; r++) {
        double power = profile[2 * r] * profile[2 * r] + profile[2 * r + 1] * profile[2 * r + 1];
        if (power > peak) {
          peak = power;
          pointMps = (v - stepsEachWay) * stepMps;
          radPerCarrier = 2 * Math.PI * r / ranges;
        }
      }
    }
    return refine(gate, pointMps, radPerCarrier, (tried[0] - stepsEachWay) * stepMps);
  }

  /** Returns series that explain the point, also where its range and velocity are slightly off. */
  List<PulseSeries> pointBasis(Echo found) {
    PulseSeries point = echo(found.pointVelocityMps(), found.pointRadPerCarrier());
    return List.of(point, point.weighted(schedule.radPerMps), point.weighted(carriers));
  }

  /** Returns series that explain the line, also where its velocity is slightly off. */
  List<PulseSeries> lineBasis(Echo found, PulseSeries gate) {
    PulseSeries motion = echo(found.lineVelocityMps(), 0);
    PulseSeries sums = schedule.sumsByCarrier(stilled(gate, found.lineVelocityMps(), 0));
    List<PulseSeries> basis = new ArrayList<>();
    for (int slot = 0; slot < schedule.carrierCount(); slot++) {
      basis.add(new PulseSeries(schedule.length()));
    }
    var line = new PulseSeries(schedule.length());
    for (int n = 0; n < schedule.length(); n++) {
      int slot = schedule.slots[n];
      basis.get(slot).set(n, motion.get(n));
      line.set(n, motion.get(n).times(sums.get(slot)).times(1.0 / schedule.pulsesInSlot[slot]));
    }
    basis.add(line.weighted(schedule.radPerMps));
    return basis;
  }

  private Echo refine(PulseSeries gate, double pointMps, double radPerCarrier, double lineMps) {
    int[] together = new int[schedule.length()];
    for (int i = 0; i < REFINEMENTS; i++) {
      pointMps += slope(stilled(gate, pointMps, radPerCarrier), schedule.radPerMps, together, 1);
      radPerCarrier += slope(stilled(gate, pointMps, radPerCarrier), carriers, together, 1);
      lineMps +=
          slope(
              stilled(gate, lineMps, 0),
              schedule.radPerMps,
              schedule.slots,
              schedule.carrierCount());
    }
    return new Echo(
        pointMps,
        radPerCarrier,
        echo(pointMps, radPerCarrier).dot(gate).power() / schedule.length(),
        lineMps,
        lineEnergy(schedule.sumsByCarrier(stilled(gate, lineMps, 0))));
  }

  /**
   * Returns the small {@code s} that best fits {@code y[n] = a·exp(j·s·x[n])}, where each group of
   * pulses has its own {@code a}: one Gauss-Newton step.
   */
  private static double slope(PulseSeries y, double[] x, int[] groups, int groupCount) {
    var sums = new PulseSeries(groupCount);
    double[] sumsOfX = new double[groupCount];
    int[] counts = new int[groupCount];
    for (int n = 0; n < x.length; n++) {
      sums.re[groups[n]] += y.re[n];
      sums.im[groups[n]] += y.im[n];
      sumsOfX[groups[n]] += x[n];
      counts[groups[n]]++;
    }
    double gradient = 0;
    double curvature = 0;
    for (int n = 0; n < x.length; n++) {
      int group = groups[n];
      Phasor mean = sums.get(group).times(1.0 / counts[group]);
      double fromMiddle = x[n] - sumsOfX[group] / counts[group];
      gradient += fromMiddle * mean.conjugate().times(y.get(n)).im();
      curvature += fromMiddle * fromMiddle * mean.power();
    }
    return curvature > 0 ? gradient / curvature : 0;
  }

  private int velocities() {
    return 2 * stepsEachWay + 1;
  }

  private int[] slowest() {
    int[] order = new int[Math.min(velocities(), Math.max(1, MAX_CELLS / ranges))];
    for (int i = 0; i < order.length; i++) {
      order[i] = stepsEachWay + (i % 2 == 0 ? i / 2 : -(i + 1) / 2);
    }
    return order;
  }

  private double lineEnergy(PulseSeries sums) {
    double energy = 0;
    for (int slot = 0; slot < sums.length(); slot++) {
      energy += sums.get(slot).power() / schedule.pulsesInSlot[slot];
    }
    return energy;
  }

  private void transformToRange(PulseSeries sums, double[] profile) {
    Arrays.fill(profile, 0);
    for (int slot = 0; slot < sums.length(); slot++) {
      int at = 2 * (schedule.carrierOfSlot(slot) - lowestCarrier);
      profile[at] = sums.re[slot];
      profile[at + 1] = sums.im[slot];
    }
    fft.complexForward(profile);
  }

  /** Returns the gate with an echo's phase taken out, so that this echo becomes a constant. */
  private PulseSeries stilled(PulseSeries gate, double velocityMps, double radPerCarrier) {
    PulseSeries stilled = echo(-velocityMps, -radPerCarrier);
    stilled.multiplyBy(gate);
    return stilled;
  }

  private PulseSeries echo(double velocityMps, double radPerCarrier) {
    var echo = new PulseSeries(schedule.length());
    for (int n = 0; n < carriers.length; n++) {
      echo.set(
          n, Phasor.polar(1, schedule.radPerMps[n] * velocityMps + carriers[n] * radPerCarrier));
    }
    return echo;
  }
}
