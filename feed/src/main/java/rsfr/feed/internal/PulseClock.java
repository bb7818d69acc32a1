package rsfr.feed.internal;

import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import rsfr.dsp.RadarWaveform;
import rsfr.proto.internal.Batches;
import rsfr.v1.PulseBatch;

/**
 * Gives times to batches that come without them. For one thread.
 *
 * <p>A buffer's last pulse went out when the buffer arrived, unless the pulses before it then have
 * no room: after a backlog, or from a file, pulses come faster than the radar sent them. Such
 * pulses follow on at the pulse interval.
 */
final class PulseClock {
  /**
   * How much sooner than the pulse interval allows a buffer may start, as a share of its length or
   * of one CPI. More brings times that a backlog pushed ahead back sooner, and spaces them worse.
   */
  private static final double CATCH_UP = 0.01;

  /** A longer jump in the pulse numbers is a counter's doing, and no time has passed for it. */
  private static final int MAX_SKIPPED_CPIS = 1000;

  private final InstantSource wallClock;
  private final int pulsesPerCpi;
  private final double intervalNs;

  // The latest pulse whose time is known. Zero is no time.
  private long knownPulse;
  private long knownNs;
  private boolean bufferGoesOn;

  PulseClock(RadarWaveform waveform, InstantSource wallClock) {
    this.wallClock = wallClock;
    this.pulsesPerCpi = waveform.pulsesPerCpi();
    this.intervalNs = waveform.pulseIntervalS() * 1e9;
  }

  /** Notes the time of a CPI's middle. */
  void noteCpi(long cpi, long timeUnixNs) {
    knownPulse = (cpi + 1) * pulsesPerCpi;
    knownNs = after(timeUnixNs, (pulsesPerCpi + 1) / 2.0);
  }

  /** Returns the batch with the time of its first pulse. */
  PulseBatch timed(PulseBatch batch) {
    PulseBatch timed =
        batch.getTimeUnixNs() != 0
            ? batch
            : batch.toBuilder()
                .setTimeUnixNs(firstPulseNs(batch))
                .setTimedByArrival(true)
                .clearPulsesToFollow()
                .build();
    if (Batches.endPulse(batch) > knownPulse) {
      knownPulse = Batches.endPulse(batch);
      knownNs = after(timed.getTimeUnixNs(), batch.getCarriersCount());
      bufferGoesOn = batch.getPulsesToFollow() != 0;
    }
    return timed;
  }

  private long firstPulseNs(PulseBatch batch) {
    long skipped =
        Math.min(batch.getFirstPulse() - knownPulse, (long) MAX_SKIPPED_CPIS * pulsesPerCpi);
    if (bufferGoesOn && skipped == 0) {
      return knownNs;
    }
    long pulses = batch.getCarriersCount() + Integer.toUnsignedLong(batch.getPulsesToFollow());
    long nowNs = ChronoUnit.NANOS.between(Instant.EPOCH, wallClock.instant());
    long byArrivalNs = after(nowNs, 1.0 - pulses);
    double catchUp = CATCH_UP * Math.min(pulses, pulsesPerCpi);
    return knownNs == 0 ? byArrivalNs : Math.max(byArrivalNs, after(knownNs, skipped - catchUp));
  }

  /** Returns the time so many pulses later. It stays above zero, and does not overflow. */
  private long after(long timeNs, double pulses) {
    long stepNs = Math.round(pulses * intervalNs);
    long sum = timeNs + stepNs;
    return stepNs > 0 && sum < timeNs ? Long.MAX_VALUE : Math.max(1, sum);
  }
}
