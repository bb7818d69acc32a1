package rsfr.feed.internal.symptom;

import static rsfr.feed.internal.symptom.Sentences.say;
import static rsfr.feed.internal.symptom.Sentences.setting;

import java.util.Optional;
import rsfr.dsp.internal.echo.HopSchedule;
import rsfr.dsp.internal.echo.PulseSeries;
import rsfr.dsp.internal.echo.Ranking;

/** The reference gate holds no steady echo, so dividing by its phase scrambles every pulse. */
public final class WeakReferenceSymptom implements Symptom {
  private static final int MIN_PULSES = 32;

  /** Noise varies by 0.52 of its mean, and an echo 6 dB above the noise by 0.33. */
  private static final double MAX_SPREAD = 0.4;

  private final int referenceGate;

  public WeakReferenceSymptom(int referenceGate) {
    this.referenceGate = referenceGate;
  }

  @Override
  public Optional<String> find(Specimen specimen) {
    HopSchedule schedule = specimen.schedule;
    PulseSeries reference = schedule.gate(specimen.corrected, referenceGate);
    if (schedule.length() < MIN_PULSES
        || !(specimen.magnitudeSpread(reference, schedule.revisitsCarriers()) > MAX_SPREAD)) {
      return Optional.empty();
    }
    int strongest = Ranking.largest(schedule.energies(specimen.corrected), 1)[0];
    return strongest == referenceGate
        ? Optional.empty()
        : say(
            "the reference, gate %d, holds no steady echo, so its phase makes the pulses incoherent;"
                + " the strongest echo is in gate %d, so try %s, or no reference",
            referenceGate, strongest, setting("reference_gate", strongest));
  }
}
