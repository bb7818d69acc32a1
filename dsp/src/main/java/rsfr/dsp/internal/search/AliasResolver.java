package rsfr.dsp.internal.search;

import static rsfr.dsp.internal.search.Scatterers.IM;
import static rsfr.dsp.internal.search.Scatterers.RANGE;
import static rsfr.dsp.internal.search.Scatterers.RE;
import static rsfr.dsp.internal.search.Scatterers.VELOCITY;

import rsfr.dsp.internal.kernel.Energy;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.kernel.LineSpan;

/**
 * Chooses among positions whose echoes are so alike that no descent leads from one to the other, by
 * trying each. They lie a whole velocity ambiguity apart, which shows only because Doppler scales
 * with the carrier, or one of the code's {@link Sidelobes} apart. Where the samples cannot tell,
 * the slowest wins, and then the one nearest to the gate's centre. Prices are in units of noise
 * power.
 */
final class AliasResolver {
  /** What a position outside the search or the gate must explain more. Noise does once in 10⁶. */
  private static final double PRICE_OF_LEAVING = 12;

  /**
   * What a faster sidelobe must explain more. A slow target then moves to one in 2,000 tries at
   * worst, and a fast one is reported slow until it is about 8 dB clear. The price falls quickly
   * for a lower sidelobe, which the samples can tell apart at any SNR that is detected.
   */
  private static final double PRICE_OF_SIDELOBE = 6;

  /** The same for an ambiguity. It is lower, because the feed asked for those speeds. */
  private static final double PRICE_OF_AMBIGUITY = 2;

  private static final double EDGE_CELLS = 0.1;
  private static final double SAME_SPEED_CELLS = 0.25;

  /** What a wrong alias leaves unexplained lies within this many cells of the right one. */
  private static final double REMNANT_CELLS = 2;

  /** Only the nearest sidelobes are listed, so the way to the slowest may take several moves. */
  private static final int MAX_MOVES = 4;

  /**
   * With less than this share of the pulses getting through, range sidelobes can rival the peak.
   */
  private static final double FEW_SHARE = 0.55;

  /** A maximum of the range profile is tried if it has this share of the line's energy. */
  private static final double RIVAL_SHARE = 0.45;

  private static final int MAX_RIVALS = 6;

  private final double[] maxima = new double[MAX_RIVALS];
  private final Gate gate;
  private final JointFit fit;
  private final LoneFit lone;
  private final RangeProfile profile;
  private final double maxSpeedCells;
  private final double[] target;
  private final double[] echo;

  /** The present position comes first. */
  private final double[] ranges;

  private final double[] velocities;
  private final double[] prices;
  private final double[] explained;
  private int count;
  private double noise;

  /** What the doubt between aliases adds to the variances, after {@link #measureDoubt}. */
  double rangeVariance;

  double velocityVariance;

  AliasResolver(SearchSpace space, Kernel kernel, Gate gate, JointFit fit) {
    this.gate = gate;
    this.fit = fit;
    lone = new LoneFit(kernel, gate);
    profile = new RangeProfile(gate);
    maxSpeedCells = space.velocitySpan() / 2 + EDGE_CELLS;
    target = new double[gate.values.length];
    echo = new double[target.length];
    int most =
        (int) (2 * space.velocitySpan() / space.waveform().pulsesPerCpi())
            + 6
            + 2 * Sidelobes.MAX_COUNT
            + MAX_RIVALS;
    ranges = new double[most];
    velocities = new double[most];
    prices = new double[most];
    explained = new double[most];
  }

  /** Returns whether a good fit can still be at the wrong alias. */
  boolean mayExist() {
    return gate.code().hasAliasesInSearch() || hasFewCarriers();
  }

  /**
   * Jamming leaves a sparse set of carriers, whose range sidelobes the code alone does not show.
   */
  private boolean hasFewCarriers() {
    return gate.whitening.effectiveDimensions() < FEW_SHARE * gate.aperture().degreesOfFreedom();
  }

  /** Moves each point to its best alias. If it returns true, the amplitudes need a refit. */
  boolean resolve() {
    Scatterers points = fit.scatterers;
    boolean moved = false;
    for (int k = 0; k < points.count(); k++) {
      aimAtPoint(k);
      for (int move = 0; move < MAX_MOVES; move++) {
        tryPoints(points.get(k, RANGE), points.get(k, VELOCITY));
        int best = choose();
        if (best == 0) {
          break;
        }
        points.move(k, RANGE, ranges[best] - points.get(k, RANGE));
        points.move(k, VELOCITY, velocities[best] - points.get(k, VELOCITY));
        moved = true;
        if (gate.code().sidelobes.count < Sidelobes.MAX_COUNT) {
          break;
        }
      }
    }
    return moved;
  }

  /** Moves a line to its best alias. If it returns true, the fit needs evaluating. */
  boolean resolveLine(int line) {
    tryLines(line);
    int best = choose();
    if (best > 0) {
      fit.lines.velocities[line] = velocities[best];
      fit.lines.rebuild();
    }
    return best > 0;
  }

  /**
   * Finds the spread of a point's, or a line's, aliases about it, each weighed by its likelihood.
   */
  void measureDoubt(int index, boolean ofLine) {
    rangeVariance = 0;
    velocityVariance = 0;
    if (!mayExist()) {
      return;
    }
    if (ofLine) {
      tryLines(index);
    } else {
      aimAtPoint(index);
      tryPoints(fit.scatterers.get(index, RANGE), fit.scatterers.get(index, VELOCITY));
    }
    double weights = 1;
    for (int i = 1; i < count; i++) {
      if (isPlausible(i)) {
        double weight = Math.exp(Math.min(PRICE_OF_LEAVING, (explained[i] - explained[0]) / noise));
        weights += weight;
        rangeVariance += weight * Math.pow(profile.apart(ranges[i], ranges[0]), 2);
        velocityVariance += weight * Math.pow(velocities[i] - velocities[0], 2);
      }
    }
    rangeVariance /= weights;
    velocityVariance /= weights;
  }

  private void tryPoints(double range, double velocity) {
    list(range, velocity);
    // Sidelobes can differ by less than a small error of position costs.
    int steps = gate.code().sidelobes.count > 0 || hasFewCarriers() ? 1 : 0;
    if (hasFewCarriers()) {
      addRangeSidelobes(range, velocity);
    }
    for (int i = 0; i < count; i++) {
      explained[i] = lone.refine(ranges[i], velocities[i], steps);
      ranges[i] = lone.range;
      velocities[i] = lone.velocity;
    }
    estimateNoise(lone.targetEnergy);
  }

  private void addRangeSidelobes(double range, double velocity) {
    profile.load(target, velocity, fit.lines.span);
    for (int i = profile.listMaxima(RIVAL_SHARE * profile.total, maxima) - 1; i >= 0; i--) {
      if (profile.apart(maxima[i], range) > 1) {
        add(maxima[i], velocity, 0);
      }
    }
  }

  private void tryLines(int line) {
    LineSpan others = fit.lines.allBut(line);
    System.arraycopy(fit.withoutPoints, 0, target, 0, target.length);
    others.reject(target, 0);
    list(gate.centreCells, fit.lines.velocities[line]);
    for (int i = 0; i < count; i++) {
      profile.load(target, velocities[i], others);
      explained[i] = profile.total;
    }
    estimateNoise(Energy.of(target));
  }

  private void list(double range, double velocity) {
    count = 0;
    add(range, velocity, 0);
    double ambiguityCells = gate.code().ambiguityCells;
    // One ambiguity past the search too: a target from there would otherwise leave ghosts in it.
    long firstTurn = (long) Math.ceil((-maxSpeedCells - velocity) / ambiguityCells) - 1;
    long lastTurn = (long) Math.floor((maxSpeedCells - velocity) / ambiguityCells) + 1;
    for (long turn = firstTurn; turn <= lastTurn && !gate.code().spread.hasRidge(); turn++) {
      if (turn != 0) {
        add(range, velocity + turn * ambiguityCells, PRICE_OF_AMBIGUITY);
      }
    }
    Sidelobes sidelobes = gate.code().sidelobes;
    for (int i = 0; i < sidelobes.count; i++) {
      double price = PRICE_OF_SIDELOBE * Math.pow(sidelobes.powers[i], 4);
      add(range + sidelobes.ranges[i], velocity + sidelobes.velocities[i], price);
      add(range - sidelobes.ranges[i], velocity - sidelobes.velocities[i], price);
    }
  }

  private void add(double range, double velocity, double price) {
    ranges[count] = range;
    velocities[count] = velocity;
    prices[count++] = price;
  }

  private void estimateNoise(double energy) {
    double most = 0;
    for (int i = 0; i < count; i++) {
      most = Math.max(most, explained[i]);
    }
    // The share covers the error of one step, which is all that a tie in noiseless samples shows.
    double left = Math.max(0, energy - most) + gate.floor + 1e-7 * energy;
    noise = left / Math.max(1, fit.dimensionsLeft(1));
  }

  private int choose() {
    int likeliest = 0;
    for (int i = 1; i < count; i++) {
      likeliest = worth(i) > worth(likeliest) ? i : likeliest;
    }
    int best = likeliest;
    for (int i = 0; i < count; i++) {
      double price = Math.max(prices[i], prices[likeliest]);
      if (worth(i) >= worth(likeliest) - price && isPreferred(i, best)) {
        best = i;
      }
    }
    return best;
  }

  private double worth(int i) {
    return explained[i] / noise - (isPlausible(i) ? 0 : PRICE_OF_LEAVING);
  }

  private boolean isPlausible(int i) {
    CodeTables code = gate.code();
    return Math.abs(velocities[i]) <= maxSpeedCells
        && (code.sidelobes.count == 0 || Math.abs(gate.offsetCells(ranges[i])) <= code.reachCells);
  }

  private boolean isPreferred(int one, int other) {
    double faster = Math.abs(velocities[one]) - Math.abs(velocities[other]);
    if (Math.abs(velocities[one] - velocities[other]) > SAME_SPEED_CELLS) {
      return faster < 0;
    }
    return Math.abs(gate.offsetCells(ranges[one])) < Math.abs(gate.offsetCells(ranges[other]));
  }

  /**
   * Aims at what the other points leave. Weaker ones around this one's ambiguities do not count as
   * others: they may only be patching up a wrong choice.
   */
  private void aimAtPoint(int index) {
    Scatterers points = fit.scatterers;
    System.arraycopy(fit.residual, 0, target, 0, target.length);
    for (int k = 0; k < points.count(); k++) {
      if (k == index
          || (points.power(k) < points.power(index)
              && isNear(k, index, VELOCITY, gate.code().ambiguityCells)
              && isNear(k, index, RANGE, gate.aperture().carrierCount())
              && (gate.code().sidelobes.count == 0
                  || Math.abs(points.get(k, VELOCITY) - points.get(index, VELOCITY))
                      > REMNANT_CELLS))) {
        addToTarget(k);
      }
    }
    fit.lines.span.reject(target, 0);
    lone.aimAt(target, fit.lines.span, gate.code().spread);
  }

  private boolean isNear(int a, int b, int axis, double period) {
    double apart = fit.scatterers.get(a, axis) - fit.scatterers.get(b, axis);
    return Math.abs(Circle.wrap(apart, period)) < REMNANT_CELLS;
  }

  private void addToTarget(int index) {
    Scatterers points = fit.scatterers;
    gate.echo(points.get(index, RANGE), points.get(index, VELOCITY), echo);
    double re = points.get(index, RE);
    double im = points.get(index, IM);
    int stride = echo.length / 2;
    for (int i = 0; i < stride; i++) {
      target[i] += re * echo[i] - im * echo[stride + i];
      target[stride + i] += re * echo[stride + i] + im * echo[i];
    }
  }
}
