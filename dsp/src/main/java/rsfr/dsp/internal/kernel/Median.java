package rsfr.dsp.internal.kernel;

/** Order statistics of the first values of an array, which they reorder. None give zero. */
public final class Median {
  private Median() {}

  public static double of(double[] values, int count) {
    if (count == 0) {
      return 0;
    }
    double upper = select(values, count, count / 2);
    return count % 2 == 1 ? upper : (select(values, count / 2, count / 2 - 1) + upper) / 2;
  }

  /** Returns the value that this share of the values lie below. */
  public static double quantile(double[] values, int count, double share) {
    return count == 0 ? 0 : select(values, count, (int) (share * count));
  }

  /** Hoare's selection, which is several times as fast as a sort for a block's gates. */
  private static double select(double[] values, int count, int rank) {
    int low = 0;
    int high = count - 1;
    while (low < high) {
      double pivot = values[rank];
      int i = low;
      int j = high;
      while (i <= j) {
        while (values[i] < pivot) {
          i++;
        }
        while (pivot < values[j]) {
          j--;
        }
        if (i <= j) {
          double kept = values[i];
          values[i++] = values[j];
          values[j--] = kept;
        }
      }
      low = j < rank ? i : low;
      high = rank < i ? j : high;
    }
    return values[rank];
  }
}
