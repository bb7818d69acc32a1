package rsfr.feed.internal.symptom;

import static rsfr.feed.internal.symptom.Sentences.say;
import static rsfr.feed.internal.symptom.Sentences.setting;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.echo.ImageRatio;
import rsfr.dsp.internal.echo.MirrorImage;
import rsfr.dsp.internal.echo.Phasor;
import rsfr.dsp.internal.echo.PulseTrain;

/**
 * The samples resemble their own conjugates. Two targets can mirror each other by chance, so either
 * the other gates must show the same image, or two CPIs running must.
 */
public final class MirrorSymptom implements Symptom {
  /** −34 dB. A weaker image is below the noise for most targets. */
  private static final double MIN_RATIO = 0.02;

  private static final double MIN_SIGNIFICANCE = 5;
  private static final double MIN_SIGNIFICANCE_ELSEWHERE = 4;

  /** Fewer leave no room to set the sidelobes of strong targets aside. */
  private static final int MIN_PULSES_ELSEWHERE = 32;

  /** With fewer, two targets at opposite velocities mirror each other for as long as they last. */
  private static final int MIN_CARRIERS_TO_REPEAT = 4;

  private final int oppositeGates;
  private @Nullable ImageRatio last;

  /** Takes what {@link MirrorImage#oppositeGates} says of the received samples. */
  public MirrorSymptom(int oppositeGates) {
    this.oppositeGates = oppositeGates;
  }

  @Override
  public Optional<String> find(Specimen specimen) {
    ImageRatio before = last;
    last = null;
    if (oppositeGates == MirrorImage.SAME_GATE && isPlainlyBalanced(specimen.received)) {
      return Optional.empty();
    }
    MirrorImage image = MirrorImage.inMovingEchoes(specimen.received, oppositeGates);
    ImageRatio ratio = image.ratio();
    if (ratio.significance() < MIN_SIGNIFICANCE || ratio.value().magnitude() < MIN_RATIO) {
      return Optional.empty();
    }
    ImageRatio elsewhere = image.inOtherGates();
    PulseTrain train = specimen.train;
    boolean everywhere =
        train.length() >= MIN_PULSES_ELSEWHERE
            && elsewhere.significance() > MIN_SIGNIFICANCE_ELSEWHERE
            && elsewhere.agreesWith(ratio);
    // Where carriers are not revisited, a static scene is left in, and it is the same every time.
    boolean hops = train.revisitsCarriers() && train.carrierCount() >= MIN_CARRIERS_TO_REPEAT;
    last = hops && !image.contested() ? ratio : null;
    boolean again = last != null && before != null && before.agreesWith(ratio);
    return !everywhere && !again
        ? Optional.empty()
        : say(
            "I and Q are unequal, so each echo has a mirror image %.0f dB below it at the opposite"
                + " velocity; try %s",
            -10 * Math.log10(ratio.value().power()), setting("remove_iq_imbalance"));
  }

  /**
   * Spares a large feed the fits, where {@code Σy²/Σ|y|² = 2μ} over its gates rules an image out.
   */
  private static boolean isPlainlyBalanced(Cpi cpi) {
    int gateCount = cpi.waveform().gateCount();
    double deviation = Math.sqrt(0.5 / gateCount / cpi.pulseCount());
    if (2 * deviation >= MIN_RATIO) {
      return false;
    }
    double[] squaresOfI = new double[gateCount];
    double[] squaresOfQ = new double[gateCount];
    double[] products = new double[gateCount];
    for (int pulse = 0; pulse < cpi.waveform().pulsesPerCpi(); pulse++) {
      float[] iq = cpi.samples(pulse);
      for (int gate = 0; gate < gateCount && cpi.carrier(pulse) != Cpi.MISSING; gate++) {
        double re = iq[2 * gate];
        double im = iq[2 * gate + 1];
        squaresOfI[gate] += re * re;
        squaresOfQ[gate] += im * im;
        products[gate] += re * im;
      }
    }
    Phasor sum = Phasor.ZERO;
    for (int gate = 0; gate < gateCount; gate++) {
      double energy = squaresOfI[gate] + squaresOfQ[gate];
      var squares = new Phasor(squaresOfI[gate] - squaresOfQ[gate], 2 * products[gate]);
      sum = energy > 0 ? sum.plus(squares.times(1 / energy)) : sum;
    }
    return sum.magnitude() / (2 * gateCount) + 2 * deviation < MIN_RATIO;
  }
}
