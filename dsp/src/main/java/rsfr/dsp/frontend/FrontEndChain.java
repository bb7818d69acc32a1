package rsfr.dsp.frontend;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.echo.MirrorImage;
import rsfr.dsp.internal.echo.Phasor;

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
  private static final int NO_GATE = -1;

  /** The image disturbs the reference's phase, so it is removed in several passes. */
  private static final int IMAGE_PASSES_WITH_REFERENCE = 8;

  private final RadarWaveform stated;
  private final FrontEnd frontEnd;
  private final int referenceGate;
  private final boolean removeIqImbalance;
  private final RadarWaveform input;
  private final RadarWaveform output;
  private final @Nullable PulseCompressor compressor;

  /** For each carrier, the factor that undoes its response and the range offset. */
  private final Phasor[] corrections;

  /**
   * Prepares the corrections.
   *
   * @throws IllegalArgumentException if the front end does not fit the waveform
   */
  public FrontEndChain(RadarWaveform waveform, FrontEnd frontEnd) {
    this(waveform, frontEnd, NO_GATE, false);
  }

  private FrontEndChain(
      RadarWaveform waveform, FrontEnd frontEnd, int referenceGate, boolean removeIqImbalance) {
    PulseCompression compression = frontEnd.compression();
    int samplesPerPulse =
        compression == null ? waveform.gateCount() : compression.samplesPerPulse();
    requireFit(waveform, frontEnd, samplesPerPulse);
    this.stated = waveform;
    this.frontEnd = frontEnd;
    this.referenceGate = referenceGate;
    this.removeIqImbalance = removeIqImbalance;
    this.input = withGates(waveform, samplesPerPulse, 0);
    double nearerM = frontEnd.rangeOffsetM() + referenceRangeM(waveform, referenceGate);
    this.output = withGates(waveform, waveform.gateCount(), nearerM);
    this.compressor = compression == null ? null : new PulseCompressor(compression);
    this.corrections = corrections(waveform, frontEnd);
  }

  /**
   * Returns a chain that also divides one gate's phase out of each pulse, after the compression.
   * That makes a radar coherent whose synthesiser starts at any phase. The gate's echo becomes
   * range zero, and if the waveform has the gate elsewhere, all gates move with it.
   *
   * @param gate the gate that holds the transmitter's leakage or a loopback
   * @throws IllegalArgumentException if there is no such gate, or no other
   */
  public FrontEndChain withReferenceGate(int gate) {
    if (gate < 0 || gate >= stated.gateCount()) {
      throw new IllegalArgumentException(
          "reference_gate must be below gate_count %d, but is %s"
              .formatted(stated.gateCount(), Integer.toUnsignedString(gate)));
    } else if (stated.gateCount() == 1) {
      throw new IllegalArgumentException(
          "reference_gate needs a second gate for the targets, but gate_count is 1");
    }
    return new FrontEndChain(stated, frontEnd, gate, removeIqImbalance);
  }

  /**
   * Returns a chain that also measures unequal gain and skew between I and Q in each CPI, and
   * removes the mirror image that they make.
   */
  public FrontEndChain withIqImbalanceRemoved(boolean remove) {
    return new FrontEndChain(stated, frontEnd, referenceGate, remove);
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
    Phasor dc =
        frontEnd.removeDcOffset()
            ? new Phasor(DcOffset.measure(received, 0), DcOffset.measure(received, 1))
            : new Phasor(frontEnd.dcOffsetI(), frontEnd.dcOffsetQ());
    toGates(received, dc, 1, corrected);
    if (removeIqImbalance) {
      removeImage(received, dc, corrected);
    }
    for (int pulse = 0; pulse < input.pulsesPerCpi(); pulse++) {
      if (corrected.carrier(pulse) != Cpi.MISSING) {
        multiply(corrected.samples(pulse), correction(corrected, pulse));
      }
    }
  }

  /**
   * Corrects the DC offset and the order of I and Q, compresses, and corrects the phase sign.
   *
   * @param signOfQ −1 compresses with the conjugate of the reference pulse
   */
  private void toGates(Cpi received, Phasor dc, int signOfQ, Cpi gates) {
    double[] work =
        new double[compressor == null ? 2 * input.gateCount() : compressor.workLength()];
    int signAfter = frontEnd.oppositePhaseSign() ? -signOfQ : signOfQ;
    for (int pulse = 0; pulse < input.pulsesPerCpi(); pulse++) {
      int carrier = received.carrier(pulse);
      gates.setTimeOffsetS(pulse, received.timeOffsetS(pulse));
      if (carrier == Cpi.MISSING) {
        gates.dropPulse(pulse);
        continue;
      }
      subtractAndOrder(received.samples(pulse), dc, signOfQ, work);
      if (compressor != null) {
        compressor.compress(work, output.gateCount());
      }
      float[] iq = gates.samples(pulse);
      for (int i = 0; i < iq.length; i += 2) {
        iq[i] = saturate(work[i]);
        iq[i + 1] = saturate(signAfter * work[i + 1]);
      }
      gates.setCarrier(pulse, carrier);
    }
  }

  private void subtractAndOrder(float[] samples, Phasor dc, int signOfQ, double[] iq) {
    int ofI = frontEnd.swapIq() ? 1 : 0;
    double dcOfI = frontEnd.swapIq() ? dc.im() : dc.re();
    double dcOfQ = frontEnd.swapIq() ? dc.re() : dc.im();
    for (int i = 0; i < samples.length; i += 2) {
      iq[i] = samples[i + ofI] - dcOfI;
      iq[i + 1] = signOfQ * (samples[i + 1 - ofI] - dcOfQ);
    }
  }

  private void removeImage(Cpi received, Phasor dc, Cpi gates) {
    Cpi originals = gates;
    if (compressor != null) {
      originals = new Cpi(output);
      toGates(received, dc, -1, originals);
    }
    int passes = referenceGate == NO_GATE ? 1 : IMAGE_PASSES_WITH_REFERENCE;
    for (int pass = 0; pass < passes; pass++) {
      if (!ImageRemover.remove(measureImage(gates, originals), gates, originals)) {
        return;
      }
    }
  }

  private MirrorImage measureImage(Cpi gates, Cpi originals) {
    Phasor[] ofPulses = new Phasor[input.pulsesPerCpi()];
    Arrays.setAll(
        ofPulses,
        pulse -> gates.carrier(pulse) == Cpi.MISSING ? Phasor.ONE : correction(gates, pulse));
    MirrorImage image =
        referenceGate == NO_GATE
            ? null
            : MirrorImage.inReference(gates, originals, ofPulses, referenceGate);
    int oppositeGates =
        compressor == null ? MirrorImage.oppositeGates(stated) : MirrorImage.SAME_GATE;
    return image != null
        ? image
        : MirrorImage.inAllEchoes(gates, originals, ofPulses, oppositeGates);
  }

  /** Returns the factor that undoes a pulse's own phase, and then its carrier's response. */
  private Phasor correction(Cpi gates, int pulse) {
    Phasor ofCarrier = corrections[gates.carrier(pulse)];
    Phasor reference =
        referenceGate == NO_GATE ? Phasor.ZERO : Phasor.at(gates.samples(pulse), referenceGate);
    return reference.power() == 0 ? ofCarrier : ofCarrier.times(reference.unit().conjugate());
  }

  private static void multiply(float[] iq, Phasor by) {
    if (by.equals(Phasor.ONE)) {
      return;
    }
    for (int i = 0; i < iq.length; i += 2) {
      double re = iq[i];
      double im = iq[i + 1];
      iq[i] = saturate(re * by.re() - im * by.im());
      iq[i + 1] = saturate(re * by.im() + im * by.re());
    }
  }

  static float saturate(double value) {
    float rounded = (float) value;
    return Float.isFinite(rounded) ? rounded : Math.copySign(Float.MAX_VALUE, rounded);
  }

  private static Phasor[] corrections(RadarWaveform waveform, FrontEnd frontEnd) {
    List<CarrierResponse> calibration = frontEnd.calibration();
    Phasor[] corrections = new Phasor[waveform.carrierCount()];
    for (int carrier = 0; carrier < corrections.length; carrier++) {
      CarrierResponse response =
          calibration.isEmpty() ? new CarrierResponse(1, 0) : calibration.get(carrier);
      double phase =
          roundTripPhaseRad(waveform, carrier, frontEnd.rangeOffsetM()) - response.phaseRad();
      corrections[carrier] = Phasor.polar(1 / response.gain(), phase);
    }
    return corrections;
  }

  /** Returns how far the gates must move for range zero to lie in the reference gate. */
  private static double referenceRangeM(RadarWaveform waveform, int gate) {
    double centreM = gate == NO_GATE ? 0 : waveform.gateRangeM(gate);
    return Math.abs(centreM) <= waveform.gateSpacingM() / 2 ? 0 : centreM;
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
