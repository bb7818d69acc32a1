package rsfr.dsp.frontend;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;

/**
 * Estimates each carrier's gain and phase from CPIs of one reflector that stands still at a known
 * range. Its memory does not grow with the number of CPIs. For one thread.
 *
 * <p>The reflector's gate holds {@code y = a·g[carrier]·exp(−j·4π·f·R/c)}, so {@code g} is the mean
 * of each carrier's samples once the range's phase is removed. Each CPI is first turned into phase
 * with those before it, which lets the oscillator drift and the reflector sway.
 *
 * <p>A carrier that the CPIs never use is not {@linkplain #isMeasured measured}, and gets a gain of
 * 1 and no phase.
 */
public final class Calibrator {
  /** Noise alone, turned into phase CPI by CPI, passes for an echo of about 0 dB. */
  private static final double MIN_SNR_DB = 13;

  private static final double MAX_PHASE_STD_RAD = 0.2;

  private final RadarWaveform waveform;
  private final double reflectorRangeM;
  private final int nearestGate;
  private final long[] pulsesOnCarrier;

  /** For each gate, the sum of its samples on each carrier, I before Q. */
  private final double[][] sums;

  private final double[] energies;

  /**
   * Starts a calibration.
   *
   * @param waveform that of the CPIs, which have had every other correction
   * @throws IllegalArgumentException if the reflector lies outside the gates
   */
  public Calibrator(RadarWaveform waveform, double reflectorRangeM) {
    double gate = (reflectorRangeM - waveform.firstGateRangeM()) / waveform.gateSpacingM();
    if (!(gate >= -1 && gate <= waveform.gateCount())) {
      throw refusal(
          "the reflector at %.1f m lies outside the gates, which run from %.1f m to %.1f m",
          reflectorRangeM, waveform.gateRangeM(0), waveform.gateRangeM(waveform.gateCount() - 1));
    }
    this.waveform = waveform;
    this.reflectorRangeM = reflectorRangeM;
    this.nearestGate = (int) Math.round(gate);
    this.pulsesOnCarrier = new long[waveform.carrierCount()];
    this.sums = new double[waveform.gateCount()][2 * waveform.carrierCount()];
    this.energies = new double[waveform.gateCount()];
  }

  /** Takes one more CPI into the estimate. */
  public void add(Cpi cpi) {
    for (int gate = 0; gate < sums.length; gate++) {
      addGate(cpi, gate);
    }
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      if (cpi.carrier(pulse) != Cpi.MISSING) {
        pulsesOnCarrier[cpi.carrier(pulse)]++;
      }
    }
  }

  /** Returns whether the CPIs so far have used a carrier. */
  public boolean isMeasured(int carrier) {
    return pulsesOnCarrier[carrier] > 0;
  }

  /**
   * Returns the estimate from the CPIs so far.
   *
   * @throws IllegalArgumentException if they do not show the reflector clearly on every carrier
   *     that they use
   */
  public Calibration result() {
    long pulses = 0;
    int[] carriers = measuredCarriers();
    if (carriers.length == 0) {
      throw refusal("calibration needs pulses, but there are none");
    }
    for (int carrier : carriers) {
      if (pulsesOnCarrier[carrier] < 2) {
        throw refusal(
            "calibration needs 2 pulses on every carrier in use, but carrier %d has 1; record for longer",
            carrier);
      }
      pulses += pulsesOnCarrier[carrier];
    }
    int gate = strongestGate(nearestGate - 1, nearestGate + 1);
    double strongestRangeM = waveform.gateRangeM(strongestGate(0, sums.length - 1));
    double steady = steadyEnergy(gate);
    // The floor is the rounding of a float, for recordings without noise.
    double noisePower =
        Math.max(energies[gate] - steady, 1e-14 * steady) / (pulses - carriers.length);
    double snrDb = 10 * Math.log10(steady / pulses * waveform.pulsesPerCpi() / noisePower);
    if (!(snrDb >= MIN_SNR_DB) || steady < 10 * carriers.length * noisePower) {
      throw refusal(
          "no reflector stands still and clear of the noise at %.1f m; the strongest steady echo"
              + " is near %.1f m, so check the reflector's range and the range offset",
          reflectorRangeM, strongestRangeM);
    }
    double phaseStdRad = worstPhaseStdRad(gate, noisePower);
    return new Calibration(responses(gate), gate, snrDb, phaseStdRad, strongestRangeM);
  }

  private void addGate(Cpi cpi, int gate) {
    double[] sum = sums[gate];
    double alongRe = 0;
    double alongIm = 0;
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      int carrier = cpi.carrier(pulse);
      if (carrier != Cpi.MISSING) {
        double re = cpi.samples(pulse)[2 * gate];
        double im = cpi.samples(pulse)[2 * gate + 1];
        alongRe += re * sum[2 * carrier] + im * sum[2 * carrier + 1];
        alongIm += im * sum[2 * carrier] - re * sum[2 * carrier + 1];
        energies[gate] += re * re + im * im;
      }
    }
    double drift = Math.atan2(alongIm, alongRe);
    double cos = Math.cos(drift);
    double sin = Math.sin(drift);
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      int carrier = cpi.carrier(pulse);
      if (carrier != Cpi.MISSING) {
        double re = cpi.samples(pulse)[2 * gate];
        double im = cpi.samples(pulse)[2 * gate + 1];
        sum[2 * carrier] += re * cos + im * sin;
        sum[2 * carrier + 1] += im * cos - re * sin;
      }
    }
  }

  private int strongestGate(int from, int to) {
    int best = Math.max(0, from);
    for (int gate = best + 1; gate <= Math.min(to, sums.length - 1); gate++) {
      best = steadyEnergy(gate) > steadyEnergy(best) ? gate : best;
    }
    return best;
  }

  /** Returns the part of a gate's energy that the carriers' means explain. */
  private double steadyEnergy(int gate) {
    double energy = 0;
    for (int carrier : measuredCarriers()) {
      energy += pulsesOnCarrier[carrier] * Math.pow(amplitude(gate, carrier), 2);
    }
    return energy;
  }

  private double worstPhaseStdRad(int gate, double noisePower) {
    double worst = 0;
    for (int carrier : measuredCarriers()) {
      double std =
          Math.sqrt(noisePower / (2.0 * pulsesOnCarrier[carrier])) / amplitude(gate, carrier);
      if (std > MAX_PHASE_STD_RAD) {
        throw refusal(
            "the reflector is too weak on carrier %d to tell its phase; record for longer, or use"
                + " a larger reflector",
            carrier);
      }
      worst = Math.max(worst, std);
    }
    return worst;
  }

  private List<CarrierResponse> responses(int gate) {
    int[] carriers = measuredCarriers();
    double meanPower = 0;
    for (int carrier : carriers) {
      meanPower += Math.pow(amplitude(gate, carrier), 2) / carriers.length;
    }
    List<CarrierResponse> responses =
        new ArrayList<>(Collections.nCopies(pulsesOnCarrier.length, new CarrierResponse(1, 0)));
    for (int carrier : carriers) {
      responses.set(
          carrier,
          new CarrierResponse(
              amplitude(gate, carrier) / Math.sqrt(meanPower),
              Math.IEEEremainder(
                  phaseRad(gate, carrier) - phaseRad(gate, carriers[0]), 2 * Math.PI)));
    }
    return responses;
  }

  private int[] measuredCarriers() {
    return IntStream.range(0, pulsesOnCarrier.length).filter(this::isMeasured).toArray();
  }

  private double amplitude(int gate, int carrier) {
    return Math.hypot(sums[gate][2 * carrier], sums[gate][2 * carrier + 1])
        / pulsesOnCarrier[carrier];
  }

  private double phaseRad(int gate, int carrier) {
    return Math.atan2(sums[gate][2 * carrier + 1], sums[gate][2 * carrier])
        + FrontEndChain.roundTripPhaseRad(waveform, carrier, reflectorRangeM);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static IllegalArgumentException refusal(String format, Object... values) {
    return new IllegalArgumentException(String.format(Locale.ROOT, format, values));
  }
}
