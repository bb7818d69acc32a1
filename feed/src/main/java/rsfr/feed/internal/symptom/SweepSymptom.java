package rsfr.feed.internal.symptom;

import static rsfr.feed.internal.symptom.Sentences.rounded;
import static rsfr.feed.internal.symptom.Sentences.say;
import static rsfr.feed.internal.symptom.Sentences.setting;

import java.math.BigInteger;
import java.util.Optional;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;

/**
 * Every hop is the same step {@code s}, modulo some {@code m}. Phase from range then grows with
 * time just as phase from velocity does, and speeds {@code λ/(2·P·T)} apart cannot be told apart,
 * where the sweep repeats after {@code P} pulses.
 */
public final class SweepSymptom implements Symptom {
  /** The logarithm of the odds against a random code that looks like a sweep for so long. */
  private static final double ENOUGH_EVIDENCE = 20;

  private final double maxSpeedMps;
  private double evidence;

  public SweepSymptom(double maxSpeedMps) {
    this.maxSpeedMps = maxSpeedMps;
  }

  @Override
  public Optional<String> find(Specimen specimen) {
    Cpi cpi = specimen.corrected;
    RadarWaveform waveform = cpi.waveform();
    int dwell = dwell(cpi);
    int step = 0;
    int modulus = 0;
    int hops = 0;
    for (int pulse = dwell; pulse < waveform.pulsesPerCpi(); pulse++) {
      if (cpi.carrier(pulse) != Cpi.MISSING && cpi.carrier(pulse - dwell) != Cpi.MISSING) {
        int hop = cpi.carrier(pulse) - cpi.carrier(pulse - dwell);
        step = hops++ == 0 ? hop : step;
        modulus = gcd(modulus, hop - step);
      }
    }
    int carriers = specimen.schedule.carrierCount();
    int period = step == 0 ? 1 : modulus == 0 ? carriers : modulus / gcd(modulus, step);
    evidence = period == 1 ? 0 : evidence + Math.log(Math.min(period, carriers)) * hops / dwell;
    if (evidence < ENOUGH_EVIDENCE) {
      return Optional.empty();
    }
    int pulses = period * dwell;
    return modulus == 0 || pulses >= waveform.pulsesPerCpi()
        ? oneSweep()
        : sweeps(waveform, pulses);
  }

  private Optional<String> oneSweep() {
    return maxSpeedMps > 0
        ? Optional.empty()
        : say(
            "each CPI is one sweep, which cannot tell speed from range; try %s if nothing moves,"
                + " or else hop in random order",
            setting("static_scene"));
  }

  private Optional<String> sweeps(RadarWaveform waveform, int pulses) {
    String limitMps = rounded(waveform.unambiguousSpeedMps() / pulses);
    return maxSpeedMps > 0 && maxSpeedMps <= 1.01 * Double.parseDouble(limitMps)
        ? Optional.empty()
        : say(
            "the carriers sweep in order every %d pulses, so a speed above %s m/s shows as a slower"
                + " one at another range; hop in random order, or try %s if nothing is faster",
            pulses, limitMps, setting("max_speed_mps", limitMps));
  }

  /** Returns the most pulses in a row on one carrier. */
  private static int dwell(Cpi cpi) {
    int longest = 1;
    int run = 1;
    for (int pulse = 1; pulse < cpi.waveform().pulsesPerCpi(); pulse++) {
      int carrier = cpi.carrier(pulse);
      run = carrier != Cpi.MISSING && carrier == cpi.carrier(pulse - 1) ? run + 1 : 1;
      longest = Math.max(longest, run);
    }
    return longest;
  }

  private static int gcd(int a, int b) {
    return a == 1 ? 1 : BigInteger.valueOf(a).gcd(BigInteger.valueOf(b)).intValue();
  }
}
