package rsfr.dsp.frontend;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;

/**
 * Applies a {@link FrontEnd}'s corrections to CPIs. Immutable: any thread may call it.
 *
 * <pre>{@code
 * var chain = new FrontEndChain(waveform, frontEnd);
 * var detector = new Detector(chain.outputWaveform(), chain.withSidelobes(settings));
 * Cpi received = new Cpi(chain.inputWaveform());   // fill this one
 * Cpi corrected = new Cpi(chain.outputWaveform());
 * chain.apply(received, corrected);
 * CpiResult result = detector.detect(corrected);
 * }</pre>
 */
public final class FrontEndChain {
  private final FrontEnd frontEnd;
  private final RadarWaveform input;
  private final RadarWaveform output;
  private final @Nullable PulseCompressor compressor;

  /** For each carrier, the complex factor that undoes its response and the range offset. */
  private final double[] corrections;

  /**
   * Prepares the corrections.
   *
   * @throws IllegalArgumentException if the front end does not fit the waveform
   */
  public FrontEndChain(RadarWaveform waveform, FrontEnd frontEnd) {
    PulseCompression compression = frontEnd.compression();
    int samplesPerPulse =
        compression == null ? waveform.gateCount() : compression.samplesPerPulse();
    requireFit(waveform, frontEnd, samplesPerPulse);
    this.frontEnd = frontEnd;
    this.input = withGates(waveform, samplesPerPulse, 0);
    this.output = withGates(waveform, waveform.gateCount(), frontEnd.rangeOffsetM());
    this.compressor = compression == null ? null : new PulseCompressor(compression);
    this.corrections = corrections(waveform, frontEnd);
  }

  /** Returns the shape of a CPI as it is received: one "gate" for each sample of a pulse. */
  public RadarWaveform inputWaveform() {
    return input;
  }

  /** Returns the waveform of a corrected CPI, whose gates lie at their true ranges. */
  public RadarWaveform outputWaveform() {
    return output;
  }

  /** Returns settings under which the compressed pulse's range sidelobes are not reported. */
  public DetectorSettings withSidelobes(DetectorSettings settings) {
    return compressor == null
        ? settings
        : settings.withGateLeakage(compressor.gateLeakage(output.gateCount()));
  }

  /** Overwrites {@code corrected}. Values past the range of a float saturate. */
  public void apply(Cpi received, Cpi corrected) {
    if (!received.waveform().equals(input) || !corrected.waveform().equals(output)) {
      throw new IllegalArgumentException("the CPIs must have the input and the output waveform");
    }
    boolean measure = frontEnd.removeDcOffset();
    double dcFirst = measure ? DcOffset.measure(received, 0) : frontEnd.dcOffsetI();
    double dcSecond = measure ? DcOffset.measure(received, 1) : frontEnd.dcOffsetQ();
    double[] work =
        new double[compressor == null ? 2 * input.gateCount() : compressor.workLength()];
    for (int pulse = 0; pulse < input.pulsesPerCpi(); pulse++) {
      int carrier = received.carrier(pulse);
      corrected.setTimeOffsetS(pulse, received.timeOffsetS(pulse));
      if (carrier == Cpi.MISSING) {
        corrected.dropPulse(pulse);
        continue;
      }
      subtractAndOrder(received.samples(pulse), dcFirst, dcSecond, work);
      if (compressor != null) {
        compressor.compress(work, output.gateCount());
      }
      float[] gates = corrected.samples(pulse);
      correctPhaseAndGain(work, carrier, gates);
      corrected.setPulse(pulse, carrier, gates, 0);
    }
  }

  private void subtractAndOrder(float[] samples, double dcFirst, double dcSecond, double[] iq) {
    int first = frontEnd.swapIq() ? 1 : 0;
    for (int i = 0; i < samples.length; i += 2) {
      iq[i + first] = samples[i] - dcFirst;
      iq[i + 1 - first] = samples[i + 1] - dcSecond;
    }
  }

  private void correctPhaseAndGain(double[] iq, int carrier, float[] gates) {
    double sign = frontEnd.oppositePhaseSign() ? -1 : 1;
    double byRe = corrections[2 * carrier];
    double byIm = corrections[2 * carrier + 1];
    for (int i = 0; i < gates.length; i += 2) {
      double re = iq[i];
      double im = sign * iq[i + 1];
      gates[i] = saturate(re * byRe - im * byIm);
      gates[i + 1] = saturate(re * byIm + im * byRe);
    }
  }

  private static float saturate(double value) {
    float rounded = (float) value;
    return Float.isFinite(rounded) ? rounded : Math.copySign(Float.MAX_VALUE, rounded);
  }

  private static double[] corrections(RadarWaveform waveform, FrontEnd frontEnd) {
    List<CarrierResponse> calibration = frontEnd.calibration();
    double[] corrections = new double[2 * waveform.carrierCount()];
    for (int carrier = 0; carrier < waveform.carrierCount(); carrier++) {
      CarrierResponse response =
          calibration.isEmpty() ? new CarrierResponse(1, 0) : calibration.get(carrier);
      double phase =
          roundTripPhaseRad(waveform, carrier, frontEnd.rangeOffsetM()) - response.phaseRad();
      corrections[2 * carrier] = Math.cos(phase) / response.gain();
      corrections[2 * carrier + 1] = Math.sin(phase) / response.gain();
    }
    return corrections;
  }

  /** Returns {@code 4π·f·R/c}, by which an echo from that range lags. */
  static double roundTripPhaseRad(RadarWaveform waveform, int carrier, double rangeM) {
    return 4 * Math.PI * waveform.carrierHz(carrier) * rangeM / RadarWaveform.SPEED_OF_LIGHT_MPS;
  }

  private static void requireFit(RadarWaveform waveform, FrontEnd frontEnd, int samplesPerPulse) {
    PulseCompression compression = frontEnd.compression();
    if (compression != null && waveform.gateCount() > compression.maxGateCount()) {
      throw new IllegalArgumentException(
          "gate_count is %d, but samples_per_pulse %d holds the whole echo of only %d gates"
              .formatted(waveform.gateCount(), samplesPerPulse, compression.maxGateCount()));
    }
    int responses = frontEnd.calibration().size();
    if (responses != 0 && responses != waveform.carrierCount()) {
      throw new IllegalArgumentException(
          "calibration has %d carriers, but carrier_count is %d"
              .formatted(responses, waveform.carrierCount()));
    }
    if (frontEnd.removeDcOffset() && samplesPerPulse < DcOffset.MIN_SAMPLES) {
      throw new IllegalArgumentException(
          "remove_dc_offset needs %d samples in a pulse; with %d, give dc_offset_i and dc_offset_q"
              .formatted(DcOffset.MIN_SAMPLES, samplesPerPulse));
    }
  }

  private static RadarWaveform withGates(RadarWaveform waveform, int gateCount, double nearerM) {
    return new RadarWaveform(
        waveform.baseFrequencyHz(),
        waveform.frequencyStepHz(),
        waveform.carrierCount(),
        waveform.pulsesPerCpi(),
        waveform.pulseIntervalS(),
        gateCount,
        waveform.firstGateRangeM() - nearerM,
        waveform.gateSpacingM());
  }
}
