package rsfr.dsp.frontend;

import rsfr.dsp.Cpi;
import rsfr.dsp.internal.echo.MirrorImage;
import rsfr.dsp.internal.echo.Phasor;

/** Undoes {@code y = x + μ·conj(x)} with {@code x = (y − μ·conj(y)) / (1 − |μ|²)}. */
final class ImageRemover {
  /** A less certain estimate would add as much of an image as it removes. */
  private static final double MIN_SIGNIFICANCE = 3;

  private ImageRemover() {}

  /**
   * Removes the image in place, and returns false if there is none to speak of.
   *
   * @param originals the CPI itself, or its pulses compressed with the conjugate reference
   */
  static boolean remove(MirrorImage image, Cpi cpi, Cpi originals) {
    if (!(image.ratio().significance() > MIN_SIGNIFICANCE)) {
      return false;
    }
    float[] direct = new float[2 * cpi.waveform().gateCount()];
    float[] original = new float[direct.length];
    for (int pulse = 0; pulse < cpi.waveform().pulsesPerCpi(); pulse++) {
      if (cpi.carrier(pulse) != Cpi.MISSING) {
        System.arraycopy(cpi.samples(pulse), 0, direct, 0, direct.length);
        System.arraycopy(originals.samples(pulse), 0, original, 0, direct.length);
        subtract(direct, original, image, cpi.samples(pulse));
        if (!originals.equals(cpi)) {
          subtract(original, direct, image, originals.samples(pulse));
        }
      }
    }
    return true;
  }

  private static void subtract(float[] direct, float[] original, MirrorImage image, float[] out) {
    Phasor ratio = image.ratio().value();
    double gain = 1 / (1 - ratio.power());
    int gateCount = out.length / 2;
    for (int gate = 0; gate < gateCount; gate++) {
      int source = image.sourceGate(gate, gateCount);
      double re = original[2 * source];
      double im = -original[2 * source + 1];
      out[2 * gate] =
          FrontEndChain.saturate(gain * (direct[2 * gate] - ratio.re() * re + ratio.im() * im));
      out[2 * gate + 1] =
          FrontEndChain.saturate(gain * (direct[2 * gate + 1] - ratio.re() * im - ratio.im() * re));
    }
  }
}
