package rsfr.dsp.internal.picture;

/**
 * Fourier transforms down every column of a table at once, with the kernel {@code exp(+2πj·k·m/n)}.
 * Its inner loop runs along a row, so the JIT vectorises it however short the transforms are.
 */
final class RowFft {
  private final float[] cosines;
  private final float[] sines;

  /** The size is a power of two. */
  RowFft(int size) {
    cosines = new float[size];
    sines = new float[size];
    for (int i = 0; i < size; i++) {
      cosines[i] = (float) Math.cos(2 * Math.PI * i / size);
      sines[i] = (float) Math.sin(2 * Math.PI * i / size);
    }
  }

  /** Returns the row in which the input with this index belongs. Outputs come in plain order. */
  int rowOfInput(int index) {
    return Integer.reverse(index) >>> (Integer.numberOfLeadingZeros(cosines.length) + 1);
  }

  void transform(float[][] re, float[][] im) {
    int size = cosines.length;
    for (int half = 1; half < size; half *= 2) {
      for (int start = 0; start < size; start += 2 * half) {
        for (int k = 0; k < half; k++) {
          int a = start + k;
          int turn = k * (size / (2 * half));
          butterflies(re[a], im[a], re[a + half], im[a + half], cosines[turn], sines[turn]);
        }
      }
    }
  }

  private static void butterflies(
      float[] aRe, float[] aIm, float[] bRe, float[] bIm, float cos, float sin) {
    for (int i = 0; i < aRe.length; i++) {
      float re = cos * bRe[i] - sin * bIm[i];
      float im = cos * bIm[i] + sin * bRe[i];
      float keptRe = aRe[i];
      float keptIm = aIm[i];
      aRe[i] = keptRe + re;
      aIm[i] = keptIm + im;
      bRe[i] = keptRe - re;
      bIm[i] = keptIm - im;
    }
  }
}
