package rsfr.dsp.internal.search;

import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Energy;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.kernel.LineSpan;

/**
 * The bodies of one gate while they are being fitted. Each is a <em>line</em>: one velocity, and a
 * free amplitude on each carrier. The amplitudes are projected out, so that only the velocities are
 * unknowns (variable projection). Testing a line is the matched subspace detector for a
 * range-spread target.
 */
final class Lines {
  /** With four pulses on a carrier, a fourth line would leave nothing to measure the noise by. */
  static final int MAX_COUNT = 3;

  /** Closer than this, two lines span the same plane whatever their velocities. */
  static final double MIN_SEPARATION_CELLS = 0.08;

  private static final int MAX_STEPS = 6;
  private static final int PROBING_STEPS = 2;

  private final Kernel kernel;
  private final Gate gate;
  private final int length;
  private final double[] columns;
  private final double[] unused;
  private final double[] target;
  private final double[] echo;
  private final LineSpan others;
  private double gradient;
  private double curvature;
  private double foundVariance;

  double foundVelocity;

  final LineSpan span;
  final double[] velocities = new double[MAX_COUNT];

  /** Of each velocity, for noise of power 1. */
  final double[] variances = new double[MAX_COUNT];

  int count;

  Lines(Kernel kernel, Gate gate) {
    this.kernel = kernel;
    this.gate = gate;
    length = gate.values.length;
    columns = new double[Scatterers.UNKNOWNS * length];
    unused = new double[length];
    target = new double[length];
    echo = new double[length];
    span = new LineSpan(gate.aperture(), MAX_COUNT);
    others = new LineSpan(gate.aperture(), MAX_COUNT);
  }

  void clear() {
    count = 0;
    span.clear(gate.aperture());
  }

  void add(double velocity) {
    insert(count, velocity);
  }

  void insert(int index, double velocity) {
    System.arraycopy(velocities, index, velocities, index + 1, count++ - index);
    velocities[index] = velocity;
    rebuild();
  }

  /** Removes a line; those after it move up. */
  void remove(int index) {
    count--;
    System.arraycopy(velocities, index + 1, velocities, index, count - index);
    System.arraycopy(variances, index + 1, variances, index, count - index);
    rebuild();
  }

  /** Brings {@link #span} up to date with the velocities and the whitening. */
  void rebuild() {
    spanInto(span, -1);
  }

  /** Returns the span of all lines but one, which is valid until the next call. */
  LineSpan allBut(int index) {
    spanInto(others, index);
    return others;
  }

  private void spanInto(LineSpan into, int except) {
    into.clear(gate.aperture());
    for (int line = 0; line < count; line++) {
      if (line != except) {
        gate.echo(0, velocities[line], echo);
        into.add(echo);
      }
    }
  }

  /** Returns the first line within a distance of a velocity, other than one, or −1. */
  int indexNear(double velocity, double cells, int except) {
    for (int line = 0; line < count; line++) {
      if (line != except && Math.abs(velocities[line] - velocity) < cells) {
        return line;
      }
    }
    return -1;
  }

  /** Refines the velocities from one line on, and returns whether any moved. */
  boolean refine(double[] samples, int first) {
    boolean movedAny = false;
    for (int round = 0; round < MAX_STEPS; round++) {
      boolean moved = false;
      for (int line = first; line < count; line++) {
        moved |= refineOne(samples, line);
      }
      movedAny |= moved;
      if (!moved || count - first == 1) {
        break;
      }
    }
    if (movedAny) {
      rebuild();
    }
    return movedAny;
  }

  /**
   * Refines one more line on what the others leave, without adding it. Returns the energy that it
   * explains at {@link #foundVelocity}.
   */
  double probe(double[] residual, double velocity) {
    System.arraycopy(residual, 0, target, 0, length);
    allBut(-1);
    return climb(velocity, -1, PROBING_STEPS);
  }

  private boolean refineOne(double[] samples, int line) {
    System.arraycopy(samples, 0, target, 0, length);
    allBut(line).reject(target, 0);
    double start = velocities[line];
    climb(start, line, MAX_STEPS);
    velocities[line] = foundVelocity;
    variances[line] = foundVariance;
    return foundVelocity != start;
  }

  private double climb(double start, int line, int steps) {
    double energy = Energy.of(target) + gate.floor;
    int dimensions = gate.aperture().degreesOfFreedom() - span.dimensions();
    foundVelocity = start;
    double explained = measure(start);
    for (int step = 0; ; step++) {
      double noise = Math.max(gate.floor, energy - explained) / Math.max(1, dimensions);
      double damped = curvature + noise / 2;
      foundVariance = 1 / damped / 2;
      double move = gradient / damped;
      if (step == steps || !(move * gradient > JointFit.CONVERGED_GAIN * noise)) {
        return explained;
      }
      double lobes = Math.abs(move) * Math.sqrt(12 * gate.code().spread.withinCarriers);
      double next = foundVelocity + move * Math.min(1, JointFit.MAX_STEP_LOBES / lobes);
      double explainedNext = indexNear(next, MIN_SEPARATION_CELLS, line) < 0 ? measure(next) : 0;
      if (!(explainedNext > explained)) {
        return explained;
      }
      explained = explainedNext;
      foundVelocity = next;
    }
  }

  /**
   * Returns the energy that a line explains, and finds the Gauss-Newton terms of its velocity. On
   * each carrier, with the echo {@code b}, its derivative {@code d} and the amplitude {@code a},
   * they are {@code Re(conj(a)·dᴴ(y − a·b))} and {@code |a|²·(|d|² − |bᴴd|²/|b|²)}.
   */
  private double measure(double velocity) {
    Aperture aperture = gate.aperture();
    int stride = aperture.stride();
    int slope = Scatterers.VELOCITY * length;
    kernel.echo(aperture, 0, velocity, columns, 0);
    kernel.linearize(aperture, 1, 0, columns, 0, unused);
    gate.whitening.apply(columns, 0);
    gate.whitening.apply(columns, slope);
    others.reject(columns, 0);
    others.reject(columns, slope);
    double explained = 0;
    gradient = 0;
    curvature = 0;
    for (int carrier = 0; carrier < aperture.carrierCount(); carrier++) {
      double bb = 1e-10 * gate.whitening.typicalNorm();
      double dd = 0;
      double byRe = 0;
      double byIm = 0;
      double dyRe = 0;
      double dyIm = 0;
      double dbRe = 0;
      double dbIm = 0;
      for (int i = aperture.firstSlot(carrier); i < aperture.firstSlot(carrier + 1); i++) {
        double bRe = columns[i];
        double bIm = columns[stride + i];
        double dRe = columns[slope + i];
        double dIm = columns[slope + stride + i];
        bb += bRe * bRe + bIm * bIm;
        dd += dRe * dRe + dIm * dIm;
        byRe += bRe * target[i] + bIm * target[stride + i];
        byIm += bRe * target[stride + i] - bIm * target[i];
        dyRe += dRe * target[i] + dIm * target[stride + i];
        dyIm += dRe * target[stride + i] - dIm * target[i];
        dbRe += dRe * bRe + dIm * bIm;
        dbIm += dRe * bIm - dIm * bRe;
      }
      double aRe = byRe / bb;
      double aIm = byIm / bb;
      double power = aRe * aRe + aIm * aIm;
      explained += power * bb;
      gradient += aRe * dyRe + aIm * dyIm - power * dbRe;
      curvature += power * Math.max(0, dd - (dbRe * dbRe + dbIm * dbIm) / bb);
    }
    return explained;
  }
}
