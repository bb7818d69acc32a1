package rsfr.files.internal.io;

import java.io.Closeable;
import java.io.IOException;

/** A stream of numbers whose length the reader knows. */
public interface Numbers extends Closeable {
  double next() throws IOException;

  /** Fills an array with the next numbers. */
  default void read(float[] values) throws IOException {
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) next();
    }
  }
}
