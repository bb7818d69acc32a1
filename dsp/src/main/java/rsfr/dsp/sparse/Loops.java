package rsfr.dsp.sparse;

import java.lang.invoke.MethodHandles;
import rsfr.dsp.internal.kernel.Kernels;

/**
 * The two loops in which every solver spends its time, in plain Java. {@link VectorLoops} has them
 * on the Vector API. Stateless, so any thread may call.
 */
class Loops {
  /** A column is read in strips of up to this many, so its table must leave room for the last. */
  static final int STRIP = 32;

  static final Loops BEST =
      Kernels.vectorOr(MethodHandles.lookup(), "VectorLoops", Loops.class, Loops::new);

  int lanes() {
    return 1;
  }

  /**
   * For {@code i < length}, adds {@code Σ_k value_k·table[from + offset_k + i]} to {@code out[to +
   * i]}.
   */
  void addColumns(
      Terms terms, ComplexVector table, int from, ComplexVector out, int to, int length) {
    float[] tableRe = table.re();
    float[] tableIm = table.im();
    float[] outRe = out.re();
    float[] outIm = out.im();
    for (int k = 0; k < terms.count; k++) {
      int column = from + terms.offsets[k];
      float re = terms.re[k];
      float im = terms.im[k];
      for (int i = 0; i < length; i++) {
        outRe[to + i] += re * tableRe[column + i] - im * tableIm[column + i];
        outIm[to + i] += re * tableIm[column + i] + im * tableRe[column + i];
      }
    }
  }

  /** Sets {@code x = u·max(0, 1 − θ/|u|)}, the complex soft threshold, from one element on. */
  void shrink(ComplexVector u, float threshold, ComplexVector x, int from) {
    for (int i = from; i < u.length(); i++) {
      float re = u.re()[i];
      float im = u.im()[i];
      float power = re * re + im * im;
      float gain = power > threshold * threshold ? 1 - threshold / (float) Math.sqrt(power) : 0;
      x.re()[i] = re * gain;
      x.im()[i] = im * gain;
    }
  }
}
