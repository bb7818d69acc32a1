package rsfr.dsp.internal.echo;

/**
 * One complex value for each pulse of a {@link HopSchedule}. Never changed once it is handed on.
 */
public final class PulseSeries {
  final double[] re;
  final double[] im;

  PulseSeries(int length) {
    this(new double[length], new double[length]);
  }

  private PulseSeries(double[] re, double[] im) {
    this.re = re;
    this.im = im;
  }

  public int length() {
    return re.length;
  }

  public Phasor get(int n) {
    return new Phasor(re[n], im[n]);
  }

  public Phasor sum() {
    double sumRe = 0;
    double sumIm = 0;
    for (int n = 0; n < re.length; n++) {
      sumRe += re[n];
      sumIm += im[n];
    }
    return new Phasor(sumRe, sumIm);
  }

  public double energy() {
    return dot(this).re();
  }

  /** Returns {@code Σ conj(this[n])·other[n]}. */
  public Phasor dot(PulseSeries other) {
    double sumRe = 0;
    double sumIm = 0;
    for (int n = 0; n < re.length; n++) {
      sumRe += re[n] * other.re[n] + im[n] * other.im[n];
      sumIm += re[n] * other.im[n] - im[n] * other.re[n];
    }
    return new Phasor(sumRe, sumIm);
  }

  /** Returns the share of either's energy that the other explains, from 0 to 1. */
  public double likeness(PulseSeries other) {
    double energies = energy() * other.energy();
    return energies > 0 ? dot(other).power() / energies : 0;
  }

  void set(int n, Phasor value) {
    re[n] = value.re();
    im[n] = value.im();
  }

  PulseSeries copy() {
    return new PulseSeries(re.clone(), im.clone());
  }

  /** Returns each value times its own real weight. */
  PulseSeries weighted(double[] weights) {
    var product = new PulseSeries(re.length);
    for (int n = 0; n < re.length; n++) {
      product.re[n] = re[n] * weights[n];
      product.im[n] = im[n] * weights[n];
    }
    return product;
  }

  /** Returns {@code this − factor·other}. */
  PulseSeries minus(Phasor factor, PulseSeries other) {
    PulseSeries difference = copy();
    difference.subtract(factor, other);
    return difference;
  }

  void subtract(Phasor factor, PulseSeries other) {
    double byRe = factor.re();
    double byIm = factor.im();
    for (int n = 0; n < re.length; n++) {
      re[n] -= byRe * other.re[n] - byIm * other.im[n];
      im[n] -= byRe * other.im[n] + byIm * other.re[n];
    }
  }

  void multiplyBy(PulseSeries other) {
    for (int n = 0; n < re.length; n++) {
      double product = re[n] * other.re[n] - im[n] * other.im[n];
      im[n] = re[n] * other.im[n] + im[n] * other.re[n];
      re[n] = product;
    }
  }
}
