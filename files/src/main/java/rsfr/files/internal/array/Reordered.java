package rsfr.files.internal.array;

import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.Numbers;
import rsfr.files.internal.io.Spool;

/** An array's elements in another order than its file's, such as MATLAB's matrices by rows. */
final class Reordered implements StoredArray.Source {
  private final StoredArray stored;
  private final long[] lengths;
  private final long[] strides;
  private @Nullable Spool spool;

  /** Takes each new axis, slowest first, with the stored numbers from one index to the next. */
  Reordered(StoredArray stored, List<Long> lengths, long[] strides) {
    this.stored = stored;
    // The two parts of a complex number are one more axis.
    this.lengths =
        LongStream.concat(lengths.stream().mapToLong(n -> n), LongStream.of(stored.parts()))
            .toArray();
    this.strides = LongStream.concat(LongStream.of(strides), LongStream.of(1)).toArray();
  }

  @Override
  public synchronized Numbers open() throws IOException {
    if (spool == null) {
      spool = Spool.of(stored.complex(), this::copy);
    }
    Spool numbers = spool;
    return new Numbers() {
      private final long[] index = new long[lengths.length];
      private long at;

      @Override
      public double next() {
        double number = numbers.get(at);
        for (int axis = index.length - 1; axis >= 0; axis--) {
          at += strides[axis];
          if (++index[axis] < lengths[axis]) {
            break;
          }
          at -= strides[axis] * lengths[axis];
          index[axis] = 0;
        }
        return number;
      }
    };
  }

  private void copy(Spool.Sink sink) throws IOException {
    try (Numbers numbers = stored.source().open()) {
      for (long left = stored.size() * stored.parts(); left > 0; left--) {
        sink.add(numbers.next());
      }
    }
  }
}
