package rsfr.dsp.internal.echo;

/**
 * An estimate of {@code μ} in {@code y = x + μ·conj(x)}: the mirror image over its original.
 *
 * @param variance the expected {@code |error|²}; infinite where nothing is known
 */
public record ImageRatio(Phasor value, double variance) {
  static final ImageRatio UNKNOWN = new ImageRatio(Phasor.ZERO, Double.POSITIVE_INFINITY);

  /** An image within 3 dB of its original is a second target. */
  private static final double MAX_MAGNITUDE = 0.7;

  /** No estimate counts as better than −80 dB, so that those free of noise can agree. */
  private static final double MIN_VARIANCE = 1e-8;

  private static final double AGREEMENT_DEVIATIONS = 3.5;

  /** A real receiver's ratio varies a little with frequency. */
  private static final double AGREEMENT_SHARE = 0.15;

  /**
   * Solves {@code (b − conj(μ)·a)ᴴ·(a − μ·b) = 0}, which says that the corrected samples have
   * nothing in common with their own image.
   *
   * @param cross {@code bᴴ·a}, for the samples {@code a} and their conjugates {@code b}
   * @param energy {@code |a|² + |b|²}
   */
  static Phasor solve(Phasor cross, double energy) {
    double root = Math.sqrt(Math.max(0, energy * energy - 4 * cross.power()));
    return energy > 0 ? cross.times(2 / (energy + root)) : Phasor.ZERO;
  }

  /** Returns the estimate, or {@link #UNKNOWN} if no receiver could be that bad. */
  static ImageRatio of(Phasor value, double variance) {
    return value.magnitude() <= MAX_MAGNITUDE && variance >= 0
        ? new ImageRatio(value, Math.max(variance, MIN_VARIANCE))
        : UNKNOWN;
  }

  /** Returns by how many standard deviations this differs from zero. */
  public double significance() {
    return Math.sqrt(value.power() / variance);
  }

  public boolean agreesWith(ImageRatio other) {
    return value.minus(other.value).magnitude()
        <= AGREEMENT_DEVIATIONS * Math.sqrt(variance + other.variance)
            + AGREEMENT_SHARE * Math.min(value.magnitude(), other.value.magnitude());
  }

  /** Returns the mean of the two, each weighted by its precision. */
  ImageRatio combinedWith(ImageRatio other) {
    double precision = 1 / variance + 1 / other.variance;
    Phasor sum = value.times(1 / variance).plus(other.value.times(1 / other.variance));
    return precision > 0 ? new ImageRatio(sum.times(1 / precision), 1 / precision) : UNKNOWN;
  }
}
