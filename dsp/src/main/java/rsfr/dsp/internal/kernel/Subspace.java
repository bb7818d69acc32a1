package rsfr.dsp.internal.kernel;

import org.jspecify.annotations.Nullable;

/** Real directions among a gate's samples, kept orthonormal. Reusable, for one thread at a time. */
public final class Subspace {
  /** A unit direction with less than this energy outside the subspace is inside it. */
  private static final float NEGLIGIBLE_ENERGY = 1e-6f;

  private final Kernel kernel;
  private final float[] basis;
  private final float[] direction;
  private final float[] scratch = new float[Kernel.SCRATCH_LENGTH];
  private @Nullable LineSpan lines;
  private int dimensions;

  public Subspace(Kernel kernel, int pulseCount, int capacity) {
    this.kernel = kernel;
    direction = new float[2 * Aperture.strideFor(pulseCount)];
    basis = new float[capacity * direction.length];
  }

  /** Starts again from the span of some lines, which must not change while this is in use. */
  public void reset(LineSpan lines) {
    this.lines = lines;
    dimensions = 0;
  }

  /** Adds a direction of any scale that is orthogonal to the lines, by Gram-Schmidt. */
  public void add(double[] values, int offset) {
    double energy = 0;
    for (int i = 0; i < direction.length; i++) {
      energy += values[offset + i] * values[offset + i];
    }
    double gain = 1 / Math.sqrt(energy);
    for (int i = 0; i < direction.length; i++) {
      direction[i] = (float) (gain * values[offset + i]);
    }
    kernel.reject(basis, dimensions, direction, scratch);
    float left = Energy.of(direction);
    if (left > NEGLIGIBLE_ENERGY) {
      float scale = 1 / (float) Math.sqrt(left);
      for (int i = 0; i < direction.length; i++) {
        direction[i] *= scale;
      }
      System.arraycopy(direction, 0, basis, dimensions++ * direction.length, direction.length);
    }
  }

  /** Returns the number of real dimensions. */
  public int dimensions() {
    return dimensions + (lines == null ? 0 : 2 * lines.dimensions());
  }

  /** Removes from the samples all that lies in this subspace. */
  public void reject(float[] samples) {
    if (lines != null) {
      lines.reject(samples);
    }
    kernel.reject(basis, dimensions, samples, scratch);
  }
}
