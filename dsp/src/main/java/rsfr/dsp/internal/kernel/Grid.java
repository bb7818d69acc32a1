package rsfr.dsp.internal.kernel;

/**
 * The cells on which a gate is reconstructed. Range cells divide the range ambiguity evenly, from
 * zero. Velocity cells lie symmetrically about zero.
 *
 * @param velocityStep distance between velocity cells, in units of the velocity resolution
 */
public record Grid(int rangeCells, int velocityCells, double velocityStep) {
  public Grid {
    if (rangeCells < 1 || velocityCells < 1 || !(velocityStep > 0)) {
      throw new IllegalArgumentException("a grid needs at least one cell and a positive step");
    }
  }

  /**
   * Returns a grid with at least {@code oversampling} cells to a resolution cell in velocity, and
   * the power of two in range that comes nearest to the same.
   *
   * @param velocitySpan width of the velocity search, in resolution cells
   */
  public static Grid covering(int carriers, double velocitySpan, int oversampling) {
    // A last bit of rounding in the span must not add a column.
    int velocityCells = (int) Math.max(1, Math.ceil(velocitySpan * oversampling - 1e-6));
    return new Grid(rangeCellsFor(carriers, oversampling), velocityCells, 1.0 / oversampling);
  }

  /** Returns the range cells of {@link #covering}, which are never fewer than the carriers. */
  public static int rangeCellsFor(int carriers, int oversampling) {
    long least = carriers == 1 ? 1 : Math.max(carriers, (3L * carriers * oversampling + 3) / 4);
    return (int) Math.min(1 << 30, Long.highestOneBit(2 * least - 1));
  }

  public int cellCount() {
    return Math.multiplyExact(rangeCells, velocityCells);
  }

  /** Returns how many distinct speeds the velocity cells have. */
  int speedCount() {
    return (velocityCells + 1) / 2;
  }

  boolean recedes(int velocityCell) {
    return velocityCell >= velocityCells / 2;
  }

  int speedOf(int velocityCell) {
    return Math.abs(2 * velocityCell + 1 - velocityCells) / 2;
  }

  /** Returns the length of an array that is indexed by {@link #column}. */
  public int columns() {
    return 2 * Tile.widthFor(speedCount());
  }

  /**
   * Returns a velocity cell's place in the order that the kernels work in: the receding speeds,
   * padded to whole vectors, and then the approaching ones.
   */
  public int column(int velocityCell) {
    return speedOf(velocityCell) + (recedes(velocityCell) ? 0 : columns() / 2);
  }

  /** Returns the velocity of a cell, whole or fractional, in units of the velocity resolution. */
  public double velocityAt(double velocityCell) {
    return (velocityCell - (velocityCells - 1) / 2.0) * velocityStep;
  }
}
