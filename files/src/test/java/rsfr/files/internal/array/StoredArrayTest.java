package rsfr.files.internal.array;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredArrayTest {
  /** The largest shape does not fit the spool's buffer, and so goes through a file. */
  @ParameterizedTest
  @CsvSource({"2, 3, 4, false", "2, 3, 4, true", "3, 1, 2, true", "70, 40, 50, true"})
  void slicesAndReordersAsIndexingWould(int a, int b, int c, boolean columnMajor)
      throws IOException {
    int[] shape = {a, b, c};
    int[] strides = columnMajor ? new int[] {1, a, a * b} : new int[] {b * c, c, 1};
    StoredArray.Source counting =
        () -> {
          var values = LongStream.range(0, 2L * a * b * c).iterator();
          return () -> (double) values.nextLong();
        };
    var array =
        new StoredArray("x", List.of((long) a, (long) b, (long) c), columnMajor, true, counting);

    for (List<Integer> axes : List.of(List.of(0, 1, 2), List.of(2, 0, 1), List.of(1, 2, 0))) {
      DoubleStream.Builder all = DoubleStream.builder();
      for (int i = 0; i < shape[axes.get(0)]; i++) {
        for (int j = 0; j < shape[axes.get(1)]; j++) {
          for (int k = 0; k < shape[axes.get(2)]; k++) {
            int at = i * strides[axes.get(0)] + j * strides[axes.get(1)] + k * strides[axes.get(2)];
            all.add(2.0 * at).add(2.0 * at + 1);
          }
        }
      }
      double[] expected = all.build().toArray();
      int last = shape[axes.get(0)] - 1;
      int from = expected.length / (last + 1) * last;

      assertThat(array.rowMajor(axes).head(Integer.MAX_VALUE)).isEqualTo(expected);
      assertThat(array.slice(axes.get(0), last).rowMajor(axes).head(Integer.MAX_VALUE))
          .isEqualTo(Arrays.copyOfRange(expected, from, expected.length));
    }
  }
}
