package rsfr.files.internal.format;

import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.frontend.PulseCompression;
import rsfr.files.internal.io.BadFileException;
import rsfr.v1.OpenFeed;

/** The pulses in a file of one format. */
public interface PulseFile {
  /** Returns what a first pass over the file found. */
  Contents contents();

  /** Starts reading at the first pulse. */
  Cursor pulses() throws IOException;

  static int checkedPulseLength(long samples) throws BadFileException {
    if (samples < 1 || samples > PulseCompression.MAX_SAMPLES_PER_PULSE) {
      throw new BadFileException(
          "has %d samples in its first pulse, where a radar has from 1 to %d",
          samples, PulseCompression.MAX_SAMPLES_PER_PULSE);
    }
    return (int) samples;
  }

  /**
   * What a file holds.
   *
   * @param waveform the fields that the file states
   * @param settings its sample format, front end and detector options
   * @param firstPulse the number that the file's pulses count from
   */
  record Contents(
      Map<WaveformField, Double> waveform,
      OpenFeed settings,
      CarrierColumn carriers,
      int samplesPerPulse,
      long pulseCount,
      long firstPulse) {}

  /**
   * One pulse, without its samples.
   *
   * @param carrier a frequency or an index, as the file has it
   * @param timeUnixNs zero where the file gives this pulse no time
   */
  record Pulse(long number, double carrier, long timeUnixNs) {}

  /** A position in the file. */
  interface Cursor extends Closeable {
    /** Returns the next pulse and puts its samples in {@code iq}, or returns null at the end. */
    @Nullable Pulse next(float[] iq) throws IOException;
  }
}
