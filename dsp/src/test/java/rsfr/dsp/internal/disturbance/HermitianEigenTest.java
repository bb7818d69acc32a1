package rsfr.dsp.internal.disturbance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The dense forms are real, {@code [Re −Im; Im Re]}, and so have each eigenvalue twice. */
class HermitianEigenTest {
  private static final int OFFSET = 6;

  /** Rotations stop at a correlation of 0.01. */
  private static final double CORRELATION_LEFT = 0.0101;

  @ParameterizedTest
  @CsvSource({"1, 0", "2, 0", "3, 30", "4, 0", "4, 80", "7, 50", "16, 0", "16, 70"})
  void itDiagonalizesByAUnitaryMatrixAndKeepsNoiseBesideClutter(int size, double clutterDb) {
    double[] a = covariance(size, clutterDb);
    double[] v = identity(size);
    RealMatrix original = dense(a, size);
    HermitianEigen.diagonalize(a, v, OFFSET, size);

    RealMatrix vectors = dense(v, size);
    RealMatrix rotated = vectors.transpose().multiply(original).multiply(vectors);
    assertThat(
            vectors.transpose().multiply(vectors).subtract(dense(identity(size), size)).getNorm())
        .isLessThan(1e-12);
    double[] expected = new EigenDecomposition(original).getRealEigenvalues();
    Arrays.sort(expected);
    for (int i = 0; i < size; i++) {
      assertThat(a[at(size, i, i)] / rotated.getEntry(i, i)).isCloseTo(1, within(1e-6));
      assertThat(rotated.getEntry(i, i) / expected[2 * i]).isCloseTo(1, within(0.02));
      for (int j = 0; j < i; j++) {
        double magnitude = Math.hypot(rotated.getEntry(i, j), rotated.getEntry(size + i, j));
        assertThat(magnitude / Math.sqrt(rotated.getEntry(i, i) * rotated.getEntry(j, j)))
            .isLessThan(CORRELATION_LEFT);
      }
    }
  }

  @Test
  void aMatrixOfZerosIsLeftAlone() {
    double[] a = new double[OFFSET + 18];
    double[] v = identity(3);
    HermitianEigen.diagonalize(a, v, OFFSET, 3);

    assertThat(a).containsOnly(0);
    assertThat(v).isEqualTo(identity(3));
  }

  /** Sums {@code z·zᴴ} over random vectors, of which two are clutter. */
  private static double[] covariance(int size, double clutterDb) {
    var random = new SplittableRandom(size);
    double[] a = new double[OFFSET + 2 * size * size];
    for (int gate = 0; gate < 3 * size; gate++) {
      double amplitude = gate < 2 ? Math.pow(10, clutterDb / 20) : 1;
      double[] z = random.doubles(2L * size, -amplitude, amplitude).toArray();
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          a[at(size, i, j)] += z[i] * z[j] + z[size + i] * z[size + j];
          a[at(size, i, j) + 1] += z[size + i] * z[j] - z[i] * z[size + j];
        }
      }
    }
    return a;
  }

  private static double[] identity(int size) {
    double[] matrix = new double[OFFSET + 2 * size * size];
    for (int i = 0; i < size; i++) {
      matrix[at(size, i, i)] = 1;
    }
    return matrix;
  }

  private static RealMatrix dense(double[] matrix, int size) {
    RealMatrix dense = MatrixUtils.createRealMatrix(2 * size, 2 * size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        dense.setEntry(i, j, matrix[at(size, i, j)]);
        dense.setEntry(size + i, size + j, matrix[at(size, i, j)]);
        dense.setEntry(size + i, j, matrix[at(size, i, j) + 1]);
        dense.setEntry(i, size + j, -matrix[at(size, i, j) + 1]);
      }
    }
    return dense;
  }

  private static int at(int size, int row, int column) {
    return OFFSET + 2 * (row * size + column);
  }
}
