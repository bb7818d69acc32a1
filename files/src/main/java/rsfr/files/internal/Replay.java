package rsfr.files.internal;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.RadarWaveform;
import rsfr.proto.internal.Batches;
import rsfr.v1.PulseBatch;

/**
 * A recording's batches, once or for ever. Each further round starts in the CPI after the last,
 * with its pulse numbers and times moved on.
 */
public final class Replay implements Closeable {
  private final Recording recording;
  private final boolean loop;
  private BatchReader batches;
  private long firstCpi = -1;
  private long lastCpi;
  private long pulsesMovedOn;

  public Replay(Recording recording, boolean loop) throws IOException {
    this.recording = recording;
    this.loop = loop;
    this.batches = recording.batches();
  }

  /** Returns the next batch, or null at the end. */
  public @Nullable PulseBatch next() throws IOException {
    RadarWaveform waveform = recording.spec().waveform();
    PulseBatch batch = batches.next();
    if (batch == null && loop) {
      batches.close();
      batches = recording.batches();
      batch = batches.next();
      pulsesMovedOn += (lastCpi + 1 - firstCpi) * waveform.pulsesPerCpi();
    }
    if (batch == null) {
      return null;
    }
    lastCpi = (Batches.endPulse(batch) - 1) / waveform.pulsesPerCpi();
    firstCpi = firstCpi < 0 ? lastCpi : firstCpi;
    long laterNs = Math.round((double) pulsesMovedOn * waveform.pulseIntervalS() * 1e9);
    return batch.toBuilder()
        .setFirstPulse(batch.getFirstPulse() + pulsesMovedOn)
        .setTimeUnixNs(batch.getTimeUnixNs() == 0 ? 0 : batch.getTimeUnixNs() + laterNs)
        .build();
  }

  @Override
  public void close() throws IOException {
    batches.close();
  }
}
