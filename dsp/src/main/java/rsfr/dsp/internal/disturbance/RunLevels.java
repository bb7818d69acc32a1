package rsfr.dsp.internal.disturbance;

/**
 * How much of each gate's level its neighbours share. Clutter fills a run of gates, and a target
 * does not. This is a morphological opening that forgives one gap: it removes every peak narrower
 * than {@link #RUN_GATES}, and keeps wider ones to their edges.
 */
final class RunLevels {
  /** A shorter run would take a long ship for clutter, and a longer one a shower for ships. */
  static final int RUN_GATES = 6;

  private final int[] bits;
  private final int[] least;
  private final int[] present;

  /** For each gate, the highest level that a whole run of gates around it reaches. */
  final float[] levels;

  RunLevels(int maxGates) {
    bits = new int[maxGates];
    least = new int[maxGates];
    present = new int[maxGates];
    levels = new float[maxGates];
  }

  /** Takes the levels of the window's gates, passing over those that hold nothing. */
  void load(GateWindow window, float[] given) {
    int count = 0;
    for (int lane = 0; lane < window.count; lane++) {
      present[count] = lane;
      // Levels order as their bits do, and an integer comparison needs no branch.
      bits[count] = Math.max(0, Float.floatToRawIntBits(given[lane]));
      count += window.energies[lane] > 0 ? 1 : 0;
    }
    int run = Math.min(RUN_GATES + 1, count);
    for (int start = 0; run > 0 && start + run <= count; start++) {
      int lowest = bits[start];
      int second = run > 1 ? Integer.MAX_VALUE : lowest;
      for (int i = start + 1; i < start + run; i++) {
        second = Math.min(second, Math.max(lowest, bits[i]));
        lowest = Math.min(lowest, bits[i]);
      }
      least[start] = second;
    }
    for (int i = 0; i < count; i++) {
      int highest = 0;
      for (int start = Math.max(0, i - run + 1); start <= Math.min(i, count - run); start++) {
        highest = Math.max(highest, least[start]);
      }
      levels[present[i]] = Float.intBitsToFloat(highest);
    }
  }
}
