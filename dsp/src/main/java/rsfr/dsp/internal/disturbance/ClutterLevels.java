package rsfr.dsp.internal.disturbance;

import java.util.Arrays;
import rsfr.dsp.internal.kernel.PulseGroups;
import rsfr.dsp.internal.kernel.Tile;
import rsfr.dsp.internal.kernel.TileKernel;

/**
 * Each gate's multiple of the clutter that the gates share: the texture of a compound-Gaussian
 * model. Where the gates are alike it is 1 for all, so that a target cannot set its own.
 */
final class ClutterLevels {
  /** The gates are alike while their levels vary by at most this many times what sampling gives. */
  private static final double ALIKE_VARIANCE_RATIO = 1.7;

  /**
   * A gate's level is at most this many times its {@link Support}. Spiky sea passes that in a few
   * gates in a thousand. A higher limit would hide more targets that move with the clutter.
   */
  private static final float MOST_OVER_SUPPORT = 100;

  private final TileKernel kernel;
  private final GateWindow window;
  private final Support support;
  private final float[] weights;

  final float[] levels;
  boolean alike;

  ClutterLevels(TileKernel kernel, GateWindow window, int pulseCount) {
    this.kernel = kernel;
    this.window = window;
    support = new Support(window.tile.width);
    weights = new float[pulseCount];
    levels = new float[window.tile.width];
  }

  void setAlike() {
    alike = true;
    Arrays.fill(levels, 1);
  }

  /**
   * Estimates from each group's strongest direction alone, where a target at another velocity
   * counts least. With weights {@code w = excess / λ²}, the level is {@code Σ w·(|z|² − floor) / Σ
   * w·excess}.
   */
  void estimate(Tile rotated, Variances variances, TrainingGates training) {
    PulseGroups groups = window.groups;
    double ofClutter = 0;
    double ofFloor = 0;
    double varianceAtOne = 0;
    double varianceAtZero = 0;
    Arrays.fill(weights, 0);
    for (int group = 0; group < groups.count(); group++) {
      int slot = groups.start(group + 1) - 1;
      if (variances.excess[slot] > 0) {
        double total = variances.floor[slot] + variances.excess[slot];
        double share = variances.excess[slot] / total;
        weights[slot] = (float) (share / total);
        ofClutter += share * share;
        ofFloor += share * (1 - share);
        varianceAtOne += share * share;
        varianceAtZero += share * share * (1 - share) * (1 - share);
      }
    }
    if (ofClutter == 0) {
      setAlike();
      return;
    }
    kernel.sumPowers(rotated, 0, window.aperture.slotCount(), weights, levels, 0);
    double squares = 0;
    for (int lane = 0; lane < levels.length; lane++) {
      levels[lane] = (float) ((levels[lane] - ofFloor) / ofClutter);
      squares += training.weights[lane] * (levels[lane] - 1) * (levels[lane] - 1);
    }
    alike =
        squares * ofClutter * ofClutter <= ALIKE_VARIANCE_RATIO * varianceAtOne * training.count;
    if (alike) {
      setAlike();
      return;
    }
    support.load(window, levels);
    float error = (float) (Math.sqrt(varianceAtZero) / ofClutter / 2);
    for (int lane = 0; lane < levels.length; lane++) {
      float most = MOST_OVER_SUPPORT * (support.levels[lane] - error);
      levels[lane] = Math.max(0, Math.min(levels[lane], most));
    }
  }
}
