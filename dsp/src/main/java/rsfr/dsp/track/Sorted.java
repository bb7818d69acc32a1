package rsfr.dsp.track;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** Binary search by a key, which the JDK offers only with an element to compare against. */
final class Sorted {
  private Sorted() {}

  /** Returns the index of the first element whose key is at least the value, or the list's size. */
  static <T> int firstAtLeast(List<T> ascending, ToDoubleFunction<T> key, double value) {
    int low = 0;
    int high = ascending.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (key.applyAsDouble(ascending.get(middle)) < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
