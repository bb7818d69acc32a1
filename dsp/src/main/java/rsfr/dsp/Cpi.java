package rsfr.dsp;

import java.util.Arrays;
import java.util.Objects;

/**
 * The pulses of one coherent processing interval. Every pulse is missing until it is set.
 *
 * <p>A reusable buffer. One thread fills it; after that, any number may read it.
 */
public final class Cpi {
  /** The carrier of a pulse that is missing. */
  public static final int MISSING = -1;

  private final RadarWaveform waveform;
  private final int[] carriers;
  private final float[][] pulses;
  private final double[] timeOffsetsS;

  public Cpi(RadarWaveform waveform) {
    this.waveform = waveform;
    this.carriers = new int[waveform.pulsesPerCpi()];
    this.pulses = new float[waveform.pulsesPerCpi()][Math.multiplyExact(2, waveform.gateCount())];
    this.timeOffsetsS = new double[waveform.pulsesPerCpi()];
    Arrays.fill(carriers, MISSING);
  }

  public RadarWaveform waveform() {
    return waveform;
  }

  /**
   * Copies one pulse in.
   *
   * @param iq gate after gate, I before Q, from {@code offset} on
   * @throws IllegalArgumentException if the carrier is out of range or a sample is not finite; the
   *     CPI is then unchanged
   */
  public void setPulse(int pulse, int carrier, float[] iq, int offset) {
    float[] samples = pulses[pulse];
    Objects.checkFromIndexSize(offset, samples.length, iq.length);
    requireCarrier(carrier);
    for (int i = 0; i < samples.length; i++) {
      if (!Float.isFinite(iq[offset + i])) {
        throw new IllegalArgumentException(
            "samples must be finite, but gate " + i / 2 + " holds " + iq[offset + i]);
      }
    }
    System.arraycopy(iq, offset, samples, 0, samples.length);
    carriers[pulse] = carrier;
  }

  /**
   * Marks a pulse as present, with the finite values that were written to its {@link #samples}. It
   * saves {@link #setPulse}'s copy.
   *
   * @throws IllegalArgumentException if the carrier is out of range
   */
  public void setCarrier(int pulse, int carrier) {
    requireCarrier(carrier);
    carriers[pulse] = carrier;
  }

  private void requireCarrier(int carrier) {
    if (carrier < 0 || carrier >= waveform.carrierCount()) {
      throw new IllegalArgumentException(
          "carrier %s is not below carrier_count %d"
              .formatted(Integer.toUnsignedString(carrier), waveform.carrierCount()));
    }
  }

  /** Marks one pulse as missing. */
  public void dropPulse(int pulse) {
    carriers[pulse] = MISSING;
  }

  /**
   * Says how long after its place on the grid of pulse intervals a pulse went out. The offset stays
   * until it is set again, or until {@link #clear}.
   *
   * @throws IllegalArgumentException if the offset is not finite
   */
  public void setTimeOffsetS(int pulse, double offsetS) {
    if (!Double.isFinite(offsetS)) {
      throw new IllegalArgumentException("time_offsets_s must be finite, but holds " + offsetS);
    }
    timeOffsetsS[pulse] = offsetS;
  }

  public double timeOffsetS(int pulse) {
    return timeOffsetsS[pulse];
  }

  /** Returns when a pulse went out, counted from the CPI's middle. */
  public double pulseTimeS(int pulse) {
    return waveform.pulseTimeS(pulse) + timeOffsetsS[pulse];
  }

  /** Marks every pulse as missing, and as due on time. */
  public void clear() {
    Arrays.fill(timeOffsetsS, 0);
    Arrays.fill(carriers, MISSING);
  }

  /** Returns the pulse's carrier index, or {@link #MISSING}. */
  public int carrier(int pulse) {
    return carriers[pulse];
  }

  /**
   * Returns the pulse's own buffer, not a copy: gate after gate, I before Q. It means nothing while
   * the pulse is missing, and whoever writes to it must keep it finite.
   */
  public float[] samples(int pulse) {
    return pulses[pulse];
  }

  /** Returns how many pulses are not missing. */
  public int pulseCount() {
    int count = 0;
    for (int carrier : carriers) {
      count += carrier == MISSING ? 0 : 1;
    }
    return count;
  }
}
