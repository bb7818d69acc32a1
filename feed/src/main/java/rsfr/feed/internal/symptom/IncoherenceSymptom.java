package rsfr.feed.internal.symptom;

import static rsfr.feed.internal.symptom.Sentences.say;
import static rsfr.feed.internal.symptom.Sentences.setting;

import java.util.Optional;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.echo.EchoSearch;
import rsfr.dsp.internal.echo.Phasor;
import rsfr.dsp.internal.echo.PulseSeries;
import rsfr.dsp.internal.echo.PulseTrain;
import rsfr.dsp.internal.echo.Ranking;

/** Gates hold an echo of steady magnitude, and no range and velocity explain the phase of any. */
public final class IncoherenceSymptom implements Symptom {
  private static final int GATES_TRIED = 3;

  /** The share of a gate's energy that a coherent echo explains, beyond what chance does. */
  private static final double COHERENT_SHARE = 0.5;

  /** With fewer carriers, random phases are too often like those of the CPI before. */
  private static final int MIN_CARRIERS_TO_COMPARE = 6;

  /** How much one reflector's magnitude varies across the band. A body's varies by 0.52. */
  private static final double FLAT_SPREAD = 0.2;

  private static final double UNLIKE = 0.4;

  private final double maxSpeedMps;

  private long lastCpi = -2;
  private int lastGate = -1;
  private Phasor[] lastPhases = {};

  public IncoherenceSymptom(double maxSpeedMps) {
    this.maxSpeedMps = maxSpeedMps;
  }

  @Override
  public Optional<String> find(Specimen specimen) {
    RadarWaveform waveform = specimen.corrected.waveform();
    PulseTrain train = specimen.train;
    if (waveform.gateCount() == 1) {
      return Optional.empty();
    }
    int suspect = -1;
    for (int gate : Ranking.largest(train.energies(specimen.corrected), GATES_TRIED)) {
      PulseSeries series = train.gate(specimen.corrected, gate);
      if (specimen.hasSteadyMagnitude(series)) {
        var search = new EchoSearch(train, Math.max(maxSpeedMps, waveform.unambiguousSpeedMps()));
        EchoSearch.Echo echo = search.strongest(series);
        if (!search.isComplete() || echo.pointEnergy() > COHERENT_SHARE * series.energy()) {
          return Optional.empty();
        } else if (isLine(echo, series, train)) {
          return suspect < 0 && changesBetweenCpis(specimen, gate, series, echo)
              ? advise(gate)
              : Optional.empty();
        }
        suspect = suspect < 0 ? gate : suspect;
      }
    }
    // Clipping flattens any magnitude.
    return suspect < 0 || specimen.samplesClipped > 0 || ClippingSymptom.rail(specimen.received) > 0
        ? Optional.empty()
        : advise(suspect);
  }

  private static boolean isLine(EchoSearch.Echo echo, PulseSeries gate, PulseTrain train) {
    double byChance = (double) train.carrierCount() / train.length();
    return train.revisitsCarriers()
        && echo.lineEnergy() / gate.energy() > byChance + COHERENT_SHARE * (1 - byChance);
  }

  /**
   * A radar that stays on a carrier for a burst of pulses is coherent within each burst. Its
   * leakage then looks as if the carriers were not calibrated, but the phases do not last.
   */
  private boolean changesBetweenCpis(
      Specimen specimen, int gate, PulseSeries series, EchoSearch.Echo echo) {
    PulseTrain train = specimen.train;
    if (specimen.magnitudeSpread(series, false) > FLAT_SPREAD
        || Math.abs(echo.lineVelocityMps()) > train.velocityCellMps() / 2) {
      return false;
    }
    Phasor[] phases = new Phasor[specimen.corrected.waveform().carrierCount()];
    for (int n = 0; n < train.length(); n++) {
      phases[train.carrier(n)] = series.get(n).unit();
    }
    Phasor sum = Phasor.ZERO;
    int shared = 0;
    for (int carrier = 0; carrier < lastPhases.length; carrier++) {
      if (phases[carrier] != null && lastPhases[carrier] != null) {
        sum = sum.plus(phases[carrier].times(lastPhases[carrier].conjugate()));
        shared++;
      }
    }
    boolean comparable = gate == lastGate && specimen.number == lastCpi + 1;
    lastCpi = specimen.number;
    lastGate = gate;
    lastPhases = phases;
    return comparable
        && shared >= MIN_CARRIERS_TO_COMPARE
        && sum.power() < UNLIKE * shared * shared;
  }

  private static Optional<String> advise(int gate) {
    return say(
        "the pulses are not coherent: gate %d holds a steady echo whose phase jumps at random, so"
            + " nothing can be detected; if that is the transmitter's leakage or a loopback, try %s",
        gate, setting("reference_gate", gate));
  }
}
