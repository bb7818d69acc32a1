package rsfr.dsp.internal.kernel;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The operator that makes one gate's disturbance white:
 *
 * <pre>W = Λ^(−1/2)·Uᴴ·P</pre>
 *
 * <p>{@code P} is {@link Aperture#project}, and {@code U·Λ·Uᴴ} is the covariance of what it leaves.
 * Samples and model pass through the same {@code W}, so a wrong covariance costs sensitivity but
 * biases nothing. Reusable, for one thread at a time.
 */
public final class Whitening {
  private final double[] gains;
  private final double[] wide;
  private Aperture aperture;
  private @Nullable Eigenbasis basis;
  private boolean weighs;
  private double typicalNorm;
  private double effectiveDimensions;
  private float @Nullable [] floor;
  private float level;
  private long basisStamp;
  private long stamp;

  /** The diagonal of {@code Λ⁻¹}. */
  final float[] weights;

  /** Starts as {@link #reset} leaves it. */
  public Whitening(Aperture aperture) {
    this.aperture = aperture;
    weights = new float[aperture.stride()];
    gains = new double[aperture.length()];
    wide = new double[aperture.length()];
    reset(aperture);
  }

  /** Sets {@code W = P}, unless it is that already. */
  public void setWhite() {
    if (weighs) {
      reset(aperture);
    }
  }

  /**
   * Sets {@code W = P}. Call it whenever the aperture, or anything given to {@link #set}, changes.
   */
  public void reset(Aperture aperture) {
    this.aperture = aperture;
    floor = null;
    basis = null;
    weighs = false;
    Arrays.fill(weights, 1);
    typicalNorm = aperture.degreesOfFreedom();
    effectiveDimensions = typicalNorm;
    basisStamp++;
    stamp++;
  }

  /**
   * Sets {@code Λ = floor + level·excess}. An infinite floor marks a direction that {@code P}
   * removes.
   *
   * @param basis null where {@code U} is the identity, and {@code Λ} is constant on each carrier
   */
  public void set(@Nullable Eigenbasis basis, float[] floor, float[] excess, float level) {
    if (floor == this.floor && level == this.level) {
      return;
    }
    this.floor = floor;
    this.level = level;
    basisStamp += basis == this.basis ? 0 : 1;
    stamp++;
    this.basis = basis;
    weighs = true;
    double sum = 0;
    double squares = 0;
    for (int slot = 0; slot < aperture.slotCount(); slot++) {
      weights[slot] = 1 / (floor[slot] + level * excess[slot]);
      gains[slot] = Math.sqrt(weights[slot]);
      sum += weights[slot];
      squares += (double) weights[slot] * weights[slot];
    }
    System.arraycopy(gains, 0, gains, aperture.stride(), aperture.stride());
    double kept = basis == null ? (double) aperture.degreesOfFreedom() / aperture.slotCount() : 1;
    typicalNorm = kept * sum;
    effectiveDimensions = Math.min(aperture.degreesOfFreedom(), kept * sum * sum / squares);
  }

  public Aperture aperture() {
    return aperture;
  }

  /** Returns whether {@code W} is the identity. */
  public boolean isIdentity() {
    return !weighs && !aperture.removesStatic();
  }

  /** Returns whether {@code W} mixes pulses beyond what {@code P} does. */
  public boolean rotates() {
    return basis != null;
  }

  /** Returns {@code ‖W·φ‖²} for a unit echo, averaged over its velocity. */
  public double typicalNorm() {
    return typicalNorm;
  }

  /** Returns {@code (tr Λ⁻¹)² / tr Λ⁻²}: how many pulses' worth of an echo get through. */
  public double effectiveDimensions() {
    return effectiveDimensions;
  }

  /** Multiplies by {@code W}. */
  public void apply(double[] samples, int offset) {
    aperture.project(samples, offset);
    if (basis != null) {
      basis.rotate(samples, offset, false);
    }
    weigh(samples, offset);
  }

  /** Multiplies by {@code Wᴴ}, after which a matched filter on the bare dictionary is whitened. */
  public void applyAdjoint(double[] samples) {
    weigh(samples, 0);
    if (basis != null) {
      basis.rotate(samples, 0, true);
      aperture.project(samples, 0);
    }
  }

  /** Multiplies by {@code W}, or by {@code Wᴴ}, in single precision. */
  public void apply(float[] samples, boolean adjoint) {
    if (isIdentity()) {
      return;
    }
    for (int i = 0; i < wide.length; i++) {
      wide[i] = samples[i];
    }
    if (adjoint) {
      applyAdjoint(wide);
    } else {
      apply(wide, 0);
    }
    for (int i = 0; i < wide.length; i++) {
      samples[i] = (float) wide[i];
    }
  }

  private void weigh(double[] samples, int offset) {
    for (int i = 0; weighs && i < gains.length; i++) {
      samples[offset + i] *= gains[i];
    }
  }

  @Nullable Eigenbasis basis() {
    return basis;
  }

  /** Changes whenever {@code Uᴴ·P} does. */
  long basisStamp() {
    return basisStamp;
  }

  /** Changes whenever {@code W} does. */
  long stamp() {
    return stamp;
  }
}
