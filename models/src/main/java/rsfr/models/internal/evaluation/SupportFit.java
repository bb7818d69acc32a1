package rsfr.models.internal.evaluation;

import java.util.Arrays;
import java.util.stream.IntStream;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;

/**
 * The least-squares fit of {@code y} on a growing set of cells, by Gram-Schmidt: {@code Φ_S = Q·R},
 * so {@code x_S = R⁻¹·Qᴴ·y}. For one thread.
 */
final class SupportFit {
  /** A column with less of its energy outside the span of the others adds only rounding error. */
  private static final double LEAST_NEW_SHARE = 1e-6;

  private final ComplexVector[] columns;
  private final int[] cells;
  private final ComplexVector[] basis;

  /** The columns of {@code R}. */
  private final ComplexVector[] triangle;

  private final ComplexVector coordinates;
  private final ComplexVector residual;
  private int count;

  SupportFit(DenseMatrix dictionary, int mostCells) {
    columns =
        IntStream.range(0, dictionary.columns())
            .mapToObj(dictionary::column)
            .toArray(ComplexVector[]::new);
    cells = new int[mostCells];
    basis = new ComplexVector[mostCells];
    triangle = new ComplexVector[mostCells];
    Arrays.setAll(basis, i -> new ComplexVector(dictionary.rows()));
    Arrays.setAll(triangle, i -> new ComplexVector(mostCells));
    coordinates = new ComplexVector(mostCells);
    residual = new ComplexVector(dictionary.rows());
  }

  void start(ComplexVector y) {
    count = 0;
    copy(y, 1, residual);
  }

  /** Returns what the cells so far leave of {@code y}: the fit's own vector. */
  ComplexVector residual() {
    return residual;
  }

  /** Adds a cell, unless the fit is full or its cells already span this one. */
  boolean add(int cell) {
    if (count == cells.length) {
      return false;
    }
    ComplexVector direction = basis[count];
    copy(columns[cell], 1, direction);
    for (int k = 0; k < count; k++) {
      projectOut(k, direction, triangle[count]);
    }
    double energy = direction.energy();
    if (!(energy > LEAST_NEW_SHARE * columns[cell].energy())) {
      return false;
    }
    triangle[count].re()[count] = (float) Math.sqrt(energy);
    copy(direction, (float) (1 / Math.sqrt(energy)), direction);
    projectOut(count, residual, coordinates);
    cells[count++] = cell;
    return true;
  }

  /** Overwrites {@code x} with the fitted amplitudes, and with zero in all other cells. */
  void solve(ComplexVector x) {
    Arrays.fill(x.re(), 0);
    Arrays.fill(x.im(), 0);
    for (int k = count - 1; k >= 0; k--) {
      double re = coordinates.re()[k];
      double im = coordinates.im()[k];
      for (int later = k + 1; later < count; later++) {
        ComplexVector r = triangle[later];
        re -= r.re()[k] * x.re()[cells[later]] - r.im()[k] * x.im()[cells[later]];
        im -= r.re()[k] * x.im()[cells[later]] + r.im()[k] * x.re()[cells[later]];
      }
      x.add(cells[k], re / triangle[k].re()[k], im / triangle[k].re()[k]);
    }
  }

  /** Takes a vector's part along basis vector {@code k} out of it, and notes how large it was. */
  private void projectOut(int k, ComplexVector vector, ComplexVector parts) {
    ComplexVector q = basis[k];
    float re = 0;
    float im = 0;
    for (int n = 0; n < q.length(); n++) {
      re += q.re()[n] * vector.re()[n] + q.im()[n] * vector.im()[n];
      im += q.re()[n] * vector.im()[n] - q.im()[n] * vector.re()[n];
    }
    for (int n = 0; n < q.length(); n++) {
      vector.add(n, im * q.im()[n] - re * q.re()[n], -re * q.im()[n] - im * q.re()[n]);
    }
    parts.re()[k] = re;
    parts.im()[k] = im;
  }

  private static void copy(ComplexVector from, float factor, ComplexVector to) {
    for (int n = 0; n < to.length(); n++) {
      to.re()[n] = factor * from.re()[n];
      to.im()[n] = factor * from.im()[n];
    }
  }
}
