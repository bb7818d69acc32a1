package rsfr.feed.internal.symptom;

import static rsfr.feed.internal.symptom.Sentences.rounded;
import static rsfr.feed.internal.symptom.Sentences.say;

import java.util.Optional;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.echo.Ranking;

/**
 * Samples stand at the format's full scale, or pile up at some other level with both signs, as
 * those of a 12-bit converter or of one scaled to floats do.
 */
public final class ClippingSymptom implements Symptom {
  private static final String REMEDY =
      "which surrounds strong targets with false ones; try a lower gain in the receiver";

  private static final int MAX_PULSES = 64;
  private static final int MIN_AT_EACH_RAIL = 4;

  /** The rails of a converter are one step apart, as 2047 and −2048 are. */
  private static final float RAIL = 0.99f;

  /** A signal that is not clipped has more values from here to the rail than on it. */
  private static final float SHOULDER = 0.85f;

  /** Noise of a few steps has the same largest value over and over. */
  private static final int MIN_STEPS = 50;

  @Override
  public Optional<String> find(Specimen specimen) {
    if (specimen.samplesClipped > 0) {
      return say(
          "the receiver is clipping: samples_clipped is %d in one CPI, %s",
          specimen.samplesClipped, REMEDY);
    }
    double rail = rail(specimen.received);
    return rail > 0
        ? say("the receiver is clipping at about %s, %s", rounded(rail), REMEDY)
        : Optional.empty();
  }

  /** Returns the level at which the samples are cut off, or zero. */
  static double rail(Cpi cpi) {
    int[] pulses = Ranking.spread(cpi.waveform().pulsesPerCpi(), MAX_PULSES);
    float top = 0;
    float bottom = 0;
    float smallest = Float.MAX_VALUE;
    for (int pulse : pulses) {
      for (float value : present(cpi, pulse)) {
        top = value > top ? value : top;
        bottom = value < bottom ? value : bottom;
        smallest = value != 0 && Math.abs(value) < smallest ? Math.abs(value) : smallest;
      }
    }
    float rail = Math.max(top, -bottom);
    if (Math.min(top, -bottom) < RAIL * rail || rail / MIN_STEPS < smallest) {
      return 0;
    }
    int atTop = 0;
    int atBottom = 0;
    int near = 0;
    for (int pulse : pulses) {
      for (float value : present(cpi, pulse)) {
        atTop += value == top ? 1 : 0;
        atBottom += value == bottom ? 1 : 0;
        near += Math.abs(value) > SHOULDER * rail ? 1 : 0;
      }
    }
    boolean piled = Math.min(atTop, atBottom) >= MIN_AT_EACH_RAIL && 2 * (atTop + atBottom) > near;
    return piled ? rail : 0;
  }

  private static float[] present(Cpi cpi, int pulse) {
    return cpi.carrier(pulse) == Cpi.MISSING ? new float[0] : cpi.samples(pulse);
  }
}
