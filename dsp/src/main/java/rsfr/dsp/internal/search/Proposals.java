package rsfr.dsp.internal.search;

import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.SparseCells;

/**
 * Reads scatterers out of a reconstruction, strongest first. One that lies between cells shows in
 * several, so each proposal is the centroid of a cell and its neighbours.
 */
public final class Proposals {
  private final int carrierCount;
  private final float[] magnitudes;
  private final Grid grid;
  private double range;
  private double velocity;
  private double strength;

  public Proposals(Grid grid, int carrierCount) {
    this.grid = grid;
    this.carrierCount = carrierCount;
    magnitudes = new float[grid.cellCount()];
  }

  public void start(SparseCells cells) {
    for (int i = 0; i < cells.count; i++) {
      magnitudes[i] = (float) Math.sqrt(cells.power(i));
    }
  }

  /** Moves to the next proposal in the cells last started on, or returns false at their end. */
  public boolean next(SparseCells cells) {
    int seed = -1;
    float strongest = 0;
    for (int i = 0; i < cells.count; i++) {
      if (magnitudes[i] > strongest && magnitudes[i] < Float.POSITIVE_INFINITY) {
        strongest = magnitudes[i];
        seed = i;
      }
    }
    if (seed < 0) {
      return false;
    }
    int rows = grid.rangeCells();
    double rangeMoment = 0;
    double velocityMoment = 0;
    strength = 0;
    for (int i = 0; i < cells.count; i++) {
      int velocityApart = cells.velocityCell[i] - cells.velocityCell[seed];
      if (Math.abs(velocityApart) <= 1 && magnitudes[i] <= strongest) {
        int rangeApart =
            Math.floorMod(cells.rangeCell[i] - cells.rangeCell[seed] + rows / 2, rows) - rows / 2;
        if (Math.abs(rangeApart) <= 1) {
          strength += magnitudes[i];
          rangeMoment += (double) magnitudes[i] * rangeApart;
          velocityMoment += (double) magnitudes[i] * velocityApart;
          magnitudes[i] = 0;
        }
      }
    }
    range = (cells.rangeCell[seed] + rangeMoment / strength) * carrierCount / rows;
    velocity = grid.velocityAt(cells.velocityCell[seed] + velocityMoment / strength);
    return true;
  }

  /** Returns the fine range, in resolution cells. */
  public double range() {
    return range;
  }

  /** Returns the velocity, in resolution cells. */
  public double velocity() {
    return velocity;
  }

  /** Returns the summed magnitude, in the unit of the network's input. */
  public double strength() {
    return strength;
  }
}
