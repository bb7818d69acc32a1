package rsfr.dsp.internal.picture;

import java.util.Arrays;
import java.util.function.IntConsumer;
import rsfr.dsp.RadarWaveform;

/**
 * Power against range and velocity, over all of a CPI's ranges. Its cells are indexed by column,
 * from near to far, and then by row, from the fastest closing to the fastest receding. A static
 * scene has one row.
 *
 * @param nearM the near edge of the first column
 * @param farM the far edge of the last
 * @param velocityStepMps from one row to the next; the middle row is at rest
 * @param gatesUsed fewer than the CPI's, if all would be too much work
 * @param pulsesUsed likewise
 * @param levelDb the power over the map's floor, which is its noise; never below zero
 * @param notch whether most gates around a cell are loud at its velocity, so that a target there
 *     must be stronger than clutter to be seen
 */
@SuppressWarnings("ArrayRecordComponent") // Made for one reader, and never compared.
public record PowerMap(
    double nearM,
    double farM,
    double velocityStepMps,
    int gatesUsed,
    int pulsesUsed,
    float[][] levelDb,
    boolean[][] notch) {

  /** The floor is this quantile of the cells, so clutter may cover most of the map. */
  private static final double FLOOR_QUANTILE = 0.3;

  private static final int FLOOR_SAMPLES = 2000;

  /** Keeps data without noise on a finite scale. */
  private static final double LEAST_FLOOR_OVER_PEAK = 1e-8;

  /** Keeps a tie in rounding from falling one way in one column, and the other in the next. */
  private static final double TIE_BINS = 1e-3;

  /**
   * A cell is loud if it is this far above the noise, and half as far above its column's median.
   */
  private static final float NOTCH_DB = 8;

  /** A cell looks this many gates each way, which is further than any target is long. */
  private static final int NOTCH_REACH_GATES = 6;

  static PowerMap of(CpiExcerpt excerpt, MapGrid grid) {
    RadarWaveform waveform = excerpt.waveform;
    int columnsPerGate = columnsPerGate(excerpt, grid);
    float[][] levelDb = overFloorDb(power(excerpt, grid, columnsPerGate));
    double nearM = waveform.firstGateRangeM() - waveform.gateSpacingM() / 2;
    return new PowerMap(
        nearM,
        nearM + waveform.gateCount() * waveform.gateSpacingM(),
        grid.velocityStepMps(),
        excerpt.gateCount,
        excerpt.rows.length,
        levelDb,
        notch(levelDb, NOTCH_REACH_GATES * columnsPerGate));
  }

  /** A feed of few gates has room to show the fine range within each. */
  private static int columnsPerGate(CpiExcerpt excerpt, MapGrid grid) {
    return excerpt.gateCount < excerpt.waveform.gateCount()
        ? 1
        : (int)
            Math.max(
                1,
                Math.min(
                    MapGrid.MAX_COLUMNS / excerpt.gateCount,
                    Math.rint(excerpt.waveform.gateSpacingM() / binM(excerpt, grid))));
  }

  private static double binM(CpiExcerpt excerpt, MapGrid grid) {
    return excerpt.waveform.rangeAmbiguityM() / grid.rangeBins();
  }

  /**
   * A gate with an echo of its own is filtered with that echo in the covariance, which suppresses
   * its sidelobes. The other gates are filtered without it, or it would raise their noise.
   */
  private static double[][] power(CpiExcerpt excerpt, MapGrid grid, int columnsPerGate) {
    double[][] power = new double[excerpt.gateCount * columnsPerGate][];
    var filter = new CaponFilter(excerpt, grid);
    IntConsumer fillColumns =
        gate -> {
          filter.apply(gate);
          for (int part = 0; part < columnsPerGate; part++) {
            power[gate * columnsPerGate + part] =
                column(filter, excerpt, grid, gate, part, columnsPerGate);
          }
        };
    for (Zone zone : Zone.covering(excerpt.gateCount)) {
      filter.adaptTo(zone);
      Zone ordinary = zone.ordinary(filter::whitenedPower);
      if (ordinary.size() == zone.size()) {
        Arrays.stream(zone.gates()).forEach(fillColumns);
      } else {
        filter.adaptTo(ordinary);
        Arrays.stream(ordinary.gates()).forEach(fillColumns);
        filter.adaptTo(zone.capped(filter::whitenedPower));
        Arrays.stream(zone.gates()).filter(gate -> !ordinary.holds(gate)).forEach(fillColumns);
      }
    }
    return power;
  }

  /** Returns the highest power in one of the equal parts of the gate that was filtered last. */
  private static double[] column(
      CaponFilter filter, CpiExcerpt excerpt, MapGrid grid, int gate, int part, int parts) {
    RadarWaveform waveform = excerpt.waveform;
    double binM = binM(excerpt, grid);
    double widthM = waveform.gateSpacingM() / parts;
    double middleM =
        waveform.gateRangeM(excerpt.gateOfCpi(gate)) + (part - (parts - 1) / 2.0) * widthM;
    int bins = (int) Math.max(1, Math.min(grid.rangeBins(), Math.ceil(widthM / binM - TIE_BINS)));
    return filter.peakPower(Math.round(middleM / binM - (bins - 1) / 2.0 - TIE_BINS), bins);
  }

  private static float[][] overFloorDb(double[][] power) {
    int rows = power[0].length;
    int cells = power.length * rows;
    double[] sample = new double[Math.min(cells, FLOOR_SAMPLES)];
    Arrays.setAll(sample, i -> power[(int) ((long) i * power.length / sample.length)][i % rows]);
    Arrays.sort(sample);
    // Gates that the receiver blanks hold no noise, and say nothing of the floor.
    double[] live = Arrays.stream(sample).filter(value -> value > 0).toArray();
    double floor =
        live.length == 0
            ? Double.MAX_VALUE
            : Math.max(
                live[(int) (FLOOR_QUANTILE * live.length)],
                LEAST_FLOOR_OVER_PEAK * live[live.length - 1]);
    float[][] levelDb = new float[power.length][rows];
    for (int column = 0; column < power.length; column++) {
      for (int row = 0; row < rows; row++) {
        double ratio = power[column][row] / floor;
        levelDb[column][row] = ratio > 1 ? (float) (10 * Math.log10(ratio)) : 0;
      }
    }
    return levelDb;
  }

  private static boolean[][] notch(float[][] levelDb, int reach) {
    int columns = levelDb.length;
    int rows = levelDb[0].length;
    boolean[][] notch = new boolean[columns][rows];
    if (rows == 1 || columns < 2 * reach) {
      return notch;
    }
    float[] loudDb = new float[columns];
    for (int column = 0; column < columns; column++) {
      float[] sorted = levelDb[column].clone();
      Arrays.sort(sorted);
      loudDb[column] = Math.max(NOTCH_DB, sorted[rows / 2] + NOTCH_DB / 2);
    }
    int[] loudBefore = new int[columns + 1];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        loudBefore[column + 1] =
            loudBefore[column] + (levelDb[column][row] > loudDb[column] ? 1 : 0);
      }
      for (int column = 0; column < columns; column++) {
        int from = Math.max(0, column - reach);
        int to = Math.min(columns, column + reach + 1);
        notch[column][row] = 2 * (loudBefore[to] - loudBefore[from]) > to - from;
      }
    }
    return notch;
  }
}
