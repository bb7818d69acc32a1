package rsfr.dsp.internal.search;

import org.jspecify.annotations.Nullable;
import rsfr.dsp.internal.kernel.AtomNorms;
import rsfr.dsp.internal.kernel.Dictionary;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.kernel.LineSpan;
import rsfr.dsp.internal.kernel.MatchedFilter;

/**
 * The adaptive matched filter. It finds the grid's strongest point or line, by the energy that each
 * would explain: {@code |φᴴR⁻¹y|² / φᴴR⁻¹φ} for a point, and the same summed by carrier for a line.
 */
public final class PeakFinder {
  private final Kernel kernel;
  private final Gate gate;
  private final RangeProfile profile;
  private final double[] unwhitened;
  private final float[] input;
  private Grid grid = new Grid(1, 1, 1);
  private int[] cellOfColumn = {};
  private MatchedFilter filter;
  private AtomNorms norms;
  private int column;

  public PeakFinder(Kernel kernel, Gate gate) {
    this.kernel = kernel;
    this.gate = gate;
    profile = new RangeProfile(gate);
    unwhitened = new double[gate.values.length];
    input = new float[unwhitened.length];
    filter = kernel.newMatchedFilter(grid);
    norms = new AtomNorms(kernel, grid, gate.whitening);
  }

  /** Returns the energy of the strongest point, given {@code R⁻¹y} under the gate's whitening. */
  public double strongestPoint(float[] filterInput) {
    filter().findPeaks(gate.code().screenDictionary, filterInput);
    float[] inverses = norms.inverses();
    column = kernel.indexOfLargestProduct(filter.peaks, inverses);
    return (double) filter.peaks[column] * inverses[column];
  }

  /** Does the same for whitened samples of this energy. */
  double strongestPoint(double[] whitened, double energy) {
    double gain = loadInput(whitened, energy);
    return gain > 0 ? Math.min(energy, strongestPoint(input) / (gain * gain)) : 0;
  }

  /** Returns the velocity cell of the last strongest point. */
  public int velocityCell() {
    return cellOfColumn[column];
  }

  /** Returns the velocity of a cell of the grid. */
  double velocityOf(int cell) {
    return grid.velocityAt(cell);
  }

  /** Returns the fine range at which whitened samples are strongest, at one velocity. */
  double strongestRange(double[] whitened, double velocity, @Nullable LineSpan lines) {
    profile.load(whitened, velocity, lines);
    profile.addPeak(0, Double.POSITIVE_INFINITY);
    return profile.ranges[0];
  }

  /** Returns the energy of the strongest line, given {@code R⁻¹y} under the gate's whitening. */
  public double strongestLine(float[] filterInput) {
    filter().findLines(gate.code().screenDictionary, filterInput, norms.carrierInverses());
    return filter.lines[kernel.indexOfLargestProduct(filter.lines, filter.ones)];
  }

  /** Finds the lines of whitened samples of this energy, for {@link #nextLineVelocity}. */
  void findLines(double[] whitened, double energy) {
    loadInput(whitened, energy);
    strongestLine(input);
  }

  /** Returns the velocity of the strongest line that has not been returned yet. */
  double nextLineVelocity() {
    float[] lines = filter.lines;
    int cell = cellOfColumn[kernel.indexOfLargestProduct(lines, filter.ones)];
    int before = grid.column(Math.max(0, cell - 1));
    int after = grid.column(Math.min(grid.velocityCells() - 1, cell + 1));
    double offset = vertex(lines[before], lines[grid.column(cell)], lines[after]);
    lines[before] = 0;
    lines[grid.column(cell)] = 0;
    lines[after] = 0;
    return grid.velocityAt(cell + offset);
  }

  /** Returns where a parabola through three even samples turns, in steps from the middle one. */
  static double vertex(double before, double middle, double after) {
    double offset = (before - after) / (2 * (before - 2 * middle + after));
    return Math.abs(offset) < 0.5 ? offset : 0;
  }

  /** Returns the norms under the gate's present whitening. */
  AtomNorms norms() {
    filter();
    return norms;
  }

  private double loadInput(double[] whitened, double energy) {
    System.arraycopy(whitened, 0, unwhitened, 0, unwhitened.length);
    gate.whitening.applyAdjoint(unwhitened);
    double gain = gate.gainToUnitPower(energy * gate.whitening.typicalNorm());
    Gate.narrow(unwhitened, gain, input);
    return gain;
  }

  /** The grid follows the code: a sweep's long main lobe needs fewer velocities. */
  private MatchedFilter filter() {
    Dictionary dictionary = gate.code().screenDictionary;
    if (cellOfColumn.length == 0 || !grid.equals(dictionary.grid())) {
      grid = dictionary.grid();
      filter = kernel.newMatchedFilter(grid);
      norms = new AtomNorms(kernel, grid, gate.whitening);
      cellOfColumn = new int[grid.columns()];
      for (int cell = 0; cell < grid.velocityCells(); cell++) {
        cellOfColumn[grid.column(cell)] = cell;
      }
      if (grid.velocityCells() % 2 == 1) {
        // Zero is both the first receding and the first approaching speed.
        cellOfColumn[grid.columns() / 2] = grid.velocityCells() / 2;
      }
    }
    norms.update(dictionary);
    return filter;
  }
}
