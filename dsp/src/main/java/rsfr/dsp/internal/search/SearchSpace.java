package rsfr.dsp.internal.search;

import java.util.Optional;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.disturbance.Disturbance;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.network.CodeBoundModel;
import rsfr.dsp.internal.network.Networks;

/** The ranges, velocities and gates that one feed's detector searches, and what that costs. */
public record SearchSpace(RadarWaveform waveform, DetectorSettings settings) {
  /**
   * Between the cells of the bare grid a peak loses up to 7.8 dB; on the screen's, about 2.6 dB.
   */
  private static final int SCREEN_RANGE_OVERSAMPLING = 2;

  private static final double SCREEN_VELOCITY_OVERSAMPLING = 1.5;

  /** That of the pre-trained network, for estimates of memory. */
  private static final int USUAL_OVERSAMPLING = 2;

  /** Multiply-adds of one pass of the matched filter, for each cell. */
  private static final int WORK_PER_CELL = 40;

  /**
   * A block also learns from so many gates on each side, so that a shower which only just reaches
   * into it is still seen as one.
   */
  private static final int HALO_GATES = 10;

  private static final long MAX_CELLS = 1 << 24;
  private static final long MAX_TABLE_ENTRIES = 1 << 28;

  /** Enough gates for a good noise level, and few enough to spread a CPI over the workers. */
  private static final int MAX_BLOCK_GATES = 64;

  private static final int MIN_BLOCK_GATES = 8;
  private static final int MAX_BLOCK_SAMPLES = 1 << 14;

  public SearchSpace {
    if (settings.staticScene()
        && (settings.removesStaticClutter() || settings.removesMovingClutter())) {
      throw new IllegalArgumentException(
          "static_scene says that nothing moves, so remove_static_clutter or remove_moving_clutter"
              + " would remove the whole scene; subtract a background instead");
    }
  }

  /** Throws {@link IllegalArgumentException} if the search's tables could not be indexed. */
  public void requireFits() {
    if (cells() > MAX_CELLS || tableEntries() > MAX_TABLE_ENTRIES) {
      throw new IllegalArgumentException(
          "carrier_count %d, pulses_per_cpi %d and max_speed_mps %s make a search too large to hold"
              .formatted(waveform.carrierCount(), waveform.pulsesPerCpi(), settings.maxSpeedMps()));
    }
  }

  /** Returns the width of the velocity search, in resolution cells. */
  double velocitySpan() {
    if (settings.staticScene()) {
      return 0;
    }
    return settings.maxSpeedMps() == 0
        ? waveform.pulsesPerCpi()
        : 2 * settings.maxSpeedMps() / waveform.velocityResolutionMps();
  }

  /** Returns the number of resolution cells in one gate's search. */
  public long cells() {
    return (long) (waveform.carrierCount() * Math.max(1, Math.ceil(velocitySpan())));
  }

  public Aperture newAperture(boolean removesStatic) {
    return new Aperture(waveform.carrierCount(), waveform.pulsesPerCpi(), removesStatic);
  }

  public Grid grid(int oversampling) {
    return Grid.covering(waveform.carrierCount(), velocitySpan(), oversampling);
  }

  /**
   * Returns the screen's grid for a main lobe so many velocity cells long. Lengths count in powers
   * of two, so that similar codes share a grid, and such a grid has a cell at rest.
   */
  public Grid screenGrid(double lobeCells) {
    int stretch = Integer.highestOneBit((int) Math.min(1 << 30, lobeCells));
    double step = stretch / SCREEN_VELOCITY_OVERSAMPLING;
    int cells = Math.max(1, (int) Math.ceil(velocitySpan() / step - 1e-6));
    return new Grid(
        Grid.rangeCellsFor(waveform.carrierCount(), SCREEN_RANGE_OVERSAMPLING),
        lobeCells > 1 ? cells | 1 : cells,
        step);
  }

  static long filterWork(Grid grid) {
    return (long) WORK_PER_CELL * grid.cellCount();
  }

  /** Returns the share of a peak's energy that the screen sees at worst, between four cells. */
  public double screenShare() {
    Grid grid = screenGrid(1);
    double rangeStep = (waveform.carrierCount() - 1.0) / grid.rangeCells();
    return Math.pow(sinc(rangeStep / 2) * sinc(grid.velocityStep() / 2), 2);
  }

  private static double sinc(double x) {
    return x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
  }

  /** Returns the fixed-code model, if there is one and this feed can have CPIs that it fits. */
  Optional<CodeBoundModel> codeBoundModel(Networks networks) {
    return networks.codeBound().filter(model -> model.suits(waveform, settings));
  }

  /** Returns the range nearest to a gate's centre that has this fine range. */
  public double rangeM(double fineRangeCells, int gate) {
    double centreM = waveform.gateRangeM(gate);
    double fineM = fineRangeCells * waveform.rangeResolutionM();
    return centreM + Circle.wrap(fineM - centreM, waveform.rangeAmbiguityM());
  }

  public int maxBlockGates() {
    int gates = MAX_BLOCK_SAMPLES / waveform.pulsesPerCpi();
    return Math.max(MIN_BLOCK_GATES, Math.min(MAX_BLOCK_GATES, gates));
  }

  public int blockCount() {
    return (waveform.gateCount() - 1) / maxBlockGates() + 1;
  }

  public int firstGate(int block) {
    return (int) ((long) block * waveform.gateCount() / blockCount());
  }

  /** Returns the first gate that a block reads. */
  public int firstGateRead(int block) {
    return Math.max(0, firstGate(block) - HALO_GATES);
  }

  /** Returns the gate after the last that a block reads. */
  public int endGateRead(int block) {
    return Math.min(waveform.gateCount(), firstGate(block + 1) + HALO_GATES);
  }

  public int maxGatesRead() {
    int largestBlock = (waveform.gateCount() - 1) / blockCount() + 1;
    return Math.min(waveform.gateCount(), largestBlock + 2 * HALO_GATES);
  }

  private double tableEntries() {
    return networkEntries() + screenEntries();
  }

  /** A static scene never runs the network, whose tables are the largest. */
  private double networkEntries() {
    return settings.staticScene() ? 0 : (gridRows() + 1.5 * gridColumns()) * sampleValues();
  }

  private double screenEntries() {
    return 0.5 * gridColumns() * sampleValues();
  }

  public long planBytes() {
    return (long) (Float.BYTES * screenEntries() + 160 * sampleValues() + 320 * gridRows());
  }

  public long workspaceBytes() {
    int unknowns = 4 * Scatterers.capacityFor(waveform.pulsesPerCpi()) + 8;
    double fit = Double.BYTES * unknowns * (unknowns + 1.5 * sampleValues());
    double maps = (settings.staticScene() ? 16 : 56) * gridRows() * gridColumns();
    double norms = 3 * Float.BYTES * gridColumns() * sampleValues();
    double learning = Disturbance.bytes(waveform.pulsesPerCpi(), maxGatesRead());
    return (long)
        (maps + Float.BYTES * networkEntries() + norms + fit + learning + 400 * sampleValues());
  }

  private double gridRows() {
    return Grid.rangeCellsFor(waveform.carrierCount(), USUAL_OVERSAMPLING);
  }

  private double gridColumns() {
    return USUAL_OVERSAMPLING * velocitySpan() + 32;
  }

  private double sampleValues() {
    return 2.0 * Aperture.strideFor(Math.min(1 << 30, waveform.pulsesPerCpi()));
  }
}
