package rsfr.dsp.internal.disturbance;

/**
 * Diagonalises small Hermitian matrices in place by Jacobi rotations, which keep small eigenvalues
 * accurate beside large ones and finish at once on a matrix that is nearly diagonal. Matrices are
 * row-major with real before imaginary parts, and lie at an offset in a longer array.
 */
final class HermitianEigen {
  /** A squared correlation this small is far below the error of any estimate from gates. */
  private static final double NEGLIGIBLE = 1e-4;

  private static final int MAX_SWEEPS = 12;

  private HermitianEigen() {}

  /**
   * Replaces {@code A} by {@code JᴴAJ}, which is diagonal and ascending, and {@code V} by {@code
   * VJ}.
   */
  static void diagonalize(double[] a, double[] v, int at, int size) {
    boolean rotated = true;
    for (int sweep = 0; rotated && sweep < MAX_SWEEPS; sweep++) {
      rotated = false;
      for (int p = 0; p < size; p++) {
        for (int q = p + 1; q < size; q++) {
          rotated |= annihilate(a, v, at, size, p, q);
        }
      }
    }
    sort(a, v, at, size);
  }

  private static boolean annihilate(double[] a, double[] v, int at, int size, int p, int q) {
    int pp = at + 2 * p * (size + 1);
    int qq = at + 2 * q * (size + 1);
    int pq = at + 2 * (p * size + q);
    double power = a[pq] * a[pq] + a[pq + 1] * a[pq + 1];
    if (!(power > NEGLIGIBLE * Math.abs(a[pp] * a[qq]))) {
      return false;
    }
    // J = [c s; −conj(s) c], where s = c·t·a_pq.
    double half = (a[qq] - a[pp]) / 2;
    double t = 1 / (half + Math.copySign(Math.sqrt(half * half + power), half));
    double c = 1 / Math.sqrt(1 + t * t * power);
    double sRe = c * t * a[pq];
    double sIm = c * t * a[pq + 1];
    double low = a[pp] - t * power;
    double high = a[qq] + t * power;
    for (int row = 0; row < size; row++) {
      int rowP = at + 2 * (row * size + p);
      int rowQ = at + 2 * (row * size + q);
      rotate(v, rowP, rowQ, c, sRe, sIm);
      if (row != p && row != q) {
        rotate(a, rowP, rowQ, c, sRe, sIm);
        set(a, at + 2 * (p * size + row), a[rowP], -a[rowP + 1]);
        set(a, at + 2 * (q * size + row), a[rowQ], -a[rowQ + 1]);
      }
    }
    a[pp] = low;
    a[qq] = high;
    set(a, pq, 0, 0);
    set(a, at + 2 * (q * size + p), 0, 0);
    return true;
  }

  private static void rotate(double[] m, int p, int q, double c, double sRe, double sIm) {
    double pRe = m[p];
    double pIm = m[p + 1];
    double qRe = m[q];
    double qIm = m[q + 1];
    set(m, p, c * pRe - (sRe * qRe + sIm * qIm), c * pIm - (sRe * qIm - sIm * qRe));
    set(m, q, c * qRe + (sRe * pRe - sIm * pIm), c * qIm + (sRe * pIm + sIm * pRe));
  }

  private static void set(double[] m, int at, double re, double im) {
    m[at] = re;
    m[at + 1] = im;
  }

  private static void sort(double[] a, double[] v, int at, int size) {
    int step = 2 * (size + 1);
    for (int p = 0; p < size; p++) {
      int least = p;
      for (int q = p + 1; q < size; q++) {
        least = a[at + q * step] < a[at + least * step] ? q : least;
      }
      swap(a, at + p * step, at + least * step);
      for (int row = 0; least != p && row < size; row++) {
        swap(v, at + 2 * (row * size + p), at + 2 * (row * size + least));
        swap(v, at + 2 * (row * size + p) + 1, at + 2 * (row * size + least) + 1);
      }
    }
  }

  private static void swap(double[] m, int i, int j) {
    double kept = m[i];
    m[i] = m[j];
    m[j] = kept;
  }
}
