package rsfr.feed.internal;

import java.util.function.Consumer;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.frontend.FrontEndChain;

/** Turns wire samples into the CPI that the detector reads. For one thread at a time. */
public final class CpiDecoder {
  private static final int ROW_OVERHEAD_BYTES = 32;

  /** The compression's spectrum, tables and work array, at up to twice the pulse's length. */
  private static final int FRONT_END_BYTES_PER_SAMPLE = 96;

  private final FeedSpec spec;
  private final Cpi received;
  private final Cpi corrected;
  private long number;
  private int samplesClipped;

  public CpiDecoder(FeedSpec spec) {
    this.spec = spec;
    this.received = new Cpi(spec.inputWaveform());
    this.corrected = spec.frontEnd() == null ? received : new Cpi(spec.waveform());
  }

  /** Returns the memory that one takes. */
  public static long bytes(FeedSpec spec) {
    var corrections = spec.request().getFrontEnd();
    int copies = corrections.getRemoveIqImbalance() && corrections.hasCompression() ? 2 : 1;
    long frontEnd =
        copies * bytes(spec.waveform())
            + (long) FRONT_END_BYTES_PER_SAMPLE * spec.inputWaveform().gateCount();
    return bytes(spec.inputWaveform()) + (spec.frontEnd() == null ? 0 : frontEnd);
  }

  private static long bytes(RadarWaveform shape) {
    return shape.pulsesPerCpi() * (2L * Float.BYTES * shape.gateCount() + ROW_OVERHEAD_BYTES);
  }

  /** Returns a CPI that is valid until the next call. A pulse that is not finite is left out. */
  public Cpi decode(RawCpi raw, Consumer<Rejection> onRejected) {
    received.clear();
    number = raw.number();
    samplesClipped = 0;
    Rejection rejection = null;
    for (int pulse = 0; pulse < raw.carriers.length; pulse++) {
      if (raw.carriers[pulse] == Cpi.MISSING) {
        continue;
      }
      float[] iq = received.samples(pulse);
      samplesClipped += spec.encoding().decode(raw.samples, pulse * spec.pulseBytes(), iq);
      received.setTimeOffsetS(pulse, raw.timeOffsetsS[pulse]);
      if (spec.encoding() == SampleEncoding.CI16_LE) {
        // Integers are always finite.
        received.setCarrier(pulse, raw.carriers[pulse]);
        continue;
      }
      try {
        received.setPulse(pulse, raw.carriers[pulse], iq, 0);
      } catch (IllegalArgumentException e) {
        long pulseNumber = number * raw.carriers.length + pulse;
        rejection =
            rejection == null
                ? Rejection.of(pulseNumber, 1, String.valueOf(e.getMessage()))
                : rejection.plus(pulseNumber);
      }
    }
    if (rejection != null) {
      onRejected.accept(rejection);
    }
    FrontEndChain frontEnd = spec.frontEnd();
    if (frontEnd != null) {
      frontEnd.apply(received, corrected);
    }
    return corrected;
  }

  /** Returns how many samples of the last CPI had I or Q at an integer format's full scale. */
  public int samplesClipped() {
    return samplesClipped;
  }

  long number() {
    return number;
  }

  Cpi received() {
    return received;
  }

  Cpi corrected() {
    return corrected;
  }
}
