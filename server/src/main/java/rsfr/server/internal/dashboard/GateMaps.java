package rsfr.server.internal.dashboard;

import org.jspecify.annotations.Nullable;
import rsfr.dsp.internal.detect.GateView;

/**
 * A gate's two maps as images: row after row from the highest velocity, each from near to far. A
 * pixel runs from 0 at {@code floorDb} to 255 at its map's peak.
 *
 * @param target the scatterer for whose sake the gate was chosen, if any
 */
@SuppressWarnings("ArrayRecordComponent") // Written out once, and never compared.
record GateMaps(
    int gate,
    Frame.@Nullable Blip target,
    double nearM,
    double farM,
    double lowMps,
    double highMps,
    int columns,
    int rows,
    double floorDb,
    byte[] matchedFilter,
    byte[] network) {

  private static final double FLOOR_DB = -20;

  /** Few enough that a lone peak stays visible on a phone. */
  private static final int MAX_SIDE_PIXELS = 64;

  static GateMaps of(int gate, Frame.@Nullable Blip target, GateView view) {
    int columns = Math.min(MAX_SIDE_PIXELS, view.rangeCells());
    int rows = Math.min(MAX_SIDE_PIXELS, view.velocityCells());
    double nearM = view.firstRangeM() - view.rangeStepM() / 2;
    double lowMps = view.firstVelocityMps() - view.velocityStepMps() / 2;
    return new GateMaps(
        gate,
        target,
        nearM,
        nearM + view.rangeCells() * view.rangeStepM(),
        lowMps,
        lowMps + view.velocityCells() * view.velocityStepMps(),
        columns,
        rows,
        FLOOR_DB,
        image(view.matchedFilter(), view, columns, rows),
        image(view.network(), view, columns, rows));
  }

  /** Where cells share a pixel, it shows the strongest. */
  private static byte[] image(float[] magnitudes, GateView view, int columns, int rows) {
    float[] pooled = new float[columns * rows];
    float peak = Float.MIN_VALUE;
    for (int cell = 0; cell < magnitudes.length; cell++) {
      int column = cell / view.velocityCells() * columns / view.rangeCells();
      int row = rows - 1 - cell % view.velocityCells() * rows / view.velocityCells();
      pooled[row * columns + column] = Math.max(pooled[row * columns + column], magnitudes[cell]);
      peak = Math.max(peak, magnitudes[cell]);
    }
    byte[] levels = new byte[pooled.length];
    for (int pixel = 0; pixel < levels.length; pixel++) {
      double db = 20 * Math.log10(pooled[pixel] / peak);
      levels[pixel] = (byte) Math.round(255 * Math.max(0, 1 - db / FLOOR_DB));
    }
    return levels;
  }
}
