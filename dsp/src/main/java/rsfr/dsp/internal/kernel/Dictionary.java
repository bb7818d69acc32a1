package rsfr.dsp.internal.kernel;

import java.util.Arrays;

/**
 * The dictionary {@code Φ} of one CPI on one grid, never formed, but held as its two factors:
 *
 * <pre>Φ[n, (p, q)] = exp(−2πj·p·carrier_n / P) · exp(−2πj·velocity_q·velocitySlope_n)</pre>
 *
 * <p>The second factor is a table, so it is exact although Doppler scales with the carrier. A
 * receding and an approaching velocity of the same <em>speed</em> have conjugate factors. Reusable:
 * one thread loads it, and then any may read it.
 */
public final class Dictionary {
  private final TileKernel kernel;
  private final Grid grid;
  private Aperture aperture;
  private final boolean makesEchoes;
  private final float[] ranges;
  private final float[] velocities;
  private final float[] speedValues;
  private final float[] speedPresent;
  private final float[] slotCarriers;
  private final float[] slotSlopes;
  private final float[] slotPresent;

  /** For each range cell, the first factor laid out as a gate's samples. */
  final Tile rangeFactors;

  /** For each velocity cell, the second factor laid out as a gate's samples. */
  final Tile velocityFactors;

  /**
   * The second factor again, for the matched filter: a row for each slot, a lane for each speed.
   */
  final Tile speeds;

  /** Makes a dictionary for both {@code Φ·x} and {@code Φᴴ·r}. */
  public Dictionary(Kernel kernel, Grid grid, Aperture aperture) {
    this(kernel, grid, aperture, true);
  }

  /** Makes a dictionary for {@code Φᴴ·r} alone, which takes far less memory. */
  public static Dictionary forFiltering(Kernel kernel, Grid grid, Aperture aperture) {
    return new Dictionary(kernel, grid, aperture, false);
  }

  private Dictionary(Kernel kernel, Grid grid, Aperture aperture, boolean makesEchoes) {
    int rangeCells = grid.rangeCells();
    if (Integer.bitCount(rangeCells) != 1 || rangeCells < aperture.carrierCount()) {
      throw new IllegalArgumentException(
          "range cells must be a power of two, and no fewer than the carriers: " + rangeCells);
    }
    this.kernel = kernel.tiles();
    this.grid = grid;
    this.aperture = aperture;
    this.makesEchoes = makesEchoes;
    int stride = aperture.stride();
    ranges = new float[makesEchoes ? rangeCells : 0];
    for (int cell = 0; cell < ranges.length; cell++) {
      ranges[cell] = (float) cell / rangeCells;
    }
    velocities = new float[makesEchoes ? grid.velocityCells() : 0];
    for (int cell = 0; cell < velocities.length; cell++) {
      velocities[cell] = (float) grid.velocityAt(cell);
    }
    rangeFactors = new Tile(ranges.length, stride);
    velocityFactors = new Tile(velocities.length, stride);
    speeds = new Tile(stride, grid.speedCount());
    speedValues = new float[speeds.width];
    speedPresent = new float[speeds.width];
    for (int speed = 0; speed < grid.speedCount(); speed++) {
      speedValues[speed] = (float) grid.velocityAt(grid.velocityCells() / 2 + speed);
      speedPresent[speed] = 1;
    }
    slotCarriers = new float[stride];
    slotSlopes = new float[stride];
    slotPresent = new float[stride];
  }

  /** Moves to another aperture of the same shape, and rebuilds the factors. */
  public void load(Aperture other) {
    aperture = other;
    load();
  }

  /** Rebuilds the factors after the aperture has taken a new code. */
  public void load() {
    int slots = aperture.slotCount();
    for (int slot = 0; slot < slots; slot++) {
      slotCarriers[slot] = aperture.carriers[slot];
      slotSlopes[slot] = (float) aperture.velocitySlope[slot];
    }
    Arrays.fill(slotPresent, 0, slots, 1);
    Arrays.fill(slotPresent, slots, slotPresent.length, 0);
    kernel.fillPhasors(speeds, slots, slotSlopes, speedValues, speedPresent);
    if (makesEchoes) {
      kernel.fillPhasors(rangeFactors, ranges.length, ranges, slotCarriers, slotPresent);
      kernel.fillPhasors(velocityFactors, velocities.length, velocities, slotSlopes, slotPresent);
    }
  }

  public Grid grid() {
    return grid;
  }

  public Aperture aperture() {
    return aperture;
  }
}
