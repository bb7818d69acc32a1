package rsfr.dsp.internal.echo;

/** Picks from arrays. */
public final class Ranking {
  private Ranking() {}

  /** Returns the indices of the largest values, largest first, and the earlier of two equals. */
  public static int[] largest(double[] values, int most) {
    int[] best = new int[Math.min(most, values.length)];
    for (int i = 0; i < values.length; i++) {
      int place = Math.min(i, best.length);
      for (; place > 0 && values[i] > values[best[place - 1]]; place--) {
        if (place < best.length) {
          best[place] = best[place - 1];
        }
      }
      if (place < best.length) {
        best[place] = i;
      }
    }
    return best;
  }

  /** Returns all indices below a count, or the most allowed, evenly spread. */
  public static int[] spread(int count, int most) {
    int[] indices = new int[Math.min(count, most)];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = (int) ((long) i * count / indices.length);
    }
    return indices;
  }
}
