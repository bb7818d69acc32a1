package rsfr.dsp.internal.picture;

import rsfr.dsp.internal.picture.CpiExcerpt.Group;

/**
 * {@code R⁻¹}, where {@code R} is the mean of {@code y·yᴴ} for one group of pulses over one zone.
 */
final class InverseCovariance {
  /** Added to the diagonal as a share of it, so that data without noise can be inverted. */
  private static final double LOADING = 1e-7;

  final double[][] re;
  final double[][] im;

  private InverseCovariance(int size) {
    re = new double[size][size];
    im = new double[size][size];
  }

  /** Returns the inverse for white noise of power 1. */
  static InverseCovariance identity(int size) {
    var identity = new InverseCovariance(size);
    for (int i = 0; i < size; i++) {
      identity.re[i][i] = 1;
    }
    return identity;
  }

  /** A group that holds only zeros gets a matrix of zeros, and so no weight. */
  static InverseCovariance of(CpiExcerpt excerpt, Group group, Zone zone) {
    var matrix = new InverseCovariance(group.size());
    for (int i = 0; i < group.size(); i++) {
      for (int k = 0; k <= i; k++) {
        matrix.correlate(
            i, k, excerpt.rows[group.firstRow() + i], excerpt.rows[group.firstRow() + k], zone);
      }
    }
    double loading = LOADING * matrix.trace() / group.size();
    if (loading > 0) {
      for (int i = 0; i < group.size(); i++) {
        matrix.re[i][i] += loading;
      }
      for (int pivot = 0; pivot < group.size(); pivot++) {
        matrix.eliminate(pivot);
      }
    }
    return matrix;
  }

  double trace() {
    double trace = 0;
    for (int i = 0; i < re.length; i++) {
      trace += re[i][i];
    }
    return trace;
  }

  double traceOfSquare() {
    double sum = 0;
    for (int i = 0; i < re.length; i++) {
      for (int k = 0; k < re.length; k++) {
        sum += re[i][k] * re[i][k] + im[i][k] * im[i][k];
      }
    }
    return sum;
  }

  private void correlate(int i, int k, float[] a, float[] b, Zone zone) {
    double sumRe = 0;
    double sumIm = 0;
    for (int n = 0; n < zone.size(); n++) {
      int at = 2 * zone.gates()[n];
      sumRe += zone.weights()[n] * ((double) a[at] * b[at] + (double) a[at + 1] * b[at + 1]);
      sumIm += zone.weights()[n] * ((double) a[at + 1] * b[at] - (double) a[at] * b[at + 1]);
    }
    re[i][k] = sumRe / zone.size();
    im[i][k] = sumIm / zone.size();
    re[k][i] = re[i][k];
    im[k][i] = -im[i][k];
  }

  /** One step of Gauss-Jordan inversion in place. The pivots of a Hermitian matrix are real. */
  private void eliminate(int pivot) {
    double scale = 1 / re[pivot][pivot];
    re[pivot][pivot] = 1;
    im[pivot][pivot] = 0;
    for (int k = 0; k < re.length; k++) {
      re[pivot][k] *= scale;
      im[pivot][k] *= scale;
    }
    for (int i = 0; i < re.length; i++) {
      if (i != pivot) {
        double factorRe = re[i][pivot];
        double factorIm = im[i][pivot];
        re[i][pivot] = 0;
        im[i][pivot] = 0;
        for (int k = 0; k < re.length; k++) {
          re[i][k] -= factorRe * re[pivot][k] - factorIm * im[pivot][k];
          im[i][k] -= factorRe * im[pivot][k] + factorIm * re[pivot][k];
        }
      }
    }
  }
}
