package rsfr.feed.internal;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import rsfr.proto.internal.Batches;
import rsfr.v1.PulseBatch;

/**
 * Gathers batches of any size into CPIs. From the first pulse on, every CPI comes out once and in
 * order, as completed or as missing. For one thread.
 */
public final class Assembler {
  /** Pulse numbers stay below this, so that no sum of them overflows. */
  public static final long PULSE_LIMIT = 1L << 62;

  private static final long NOT_STARTED = -1;
  private static final PulseBatch NONE = PulseBatch.getDefaultInstance();

  /** Takes what the assembler makes, on the assembler's thread. */
  public interface Output {
    /** Returns a buffer to fill. It is asked for only after the last one was completed. */
    RawCpi emptyCpi();

    /** Takes a CPI that has at least one pulse, and will get no more. */
    void completed(RawCpi cpi);

    /** Notes CPIs that have no pulse at all. */
    void missing(long firstCpi, long count);

    void rejected(Rejection rejection);

    /** Notes that the pulses at indices {@code from} to before {@code to} went into a CPI. */
    default void accepted(PulseBatch batch, int from, int to) {}
  }

  private final FeedSpec spec;
  private final int pulsesPerCpi;
  private final Output output;

  private long nextPulse;
  private long nextCpi = NOT_STARTED;
  private @Nullable RawCpi open;

  private PulseBatch batch = NONE;
  private int index;
  private long arrivalNs;

  public Assembler(FeedSpec spec, Output output) {
    this.spec = spec;
    this.pulsesPerCpi = spec.waveform().pulsesPerCpi();
    this.output = output;
  }

  /** Carries on a run of which earlier CPIs are done with. Call it before the first batch. */
  public void continueAt(long cpi, long pulse) {
    nextCpi = cpi;
    nextPulse = pulse;
  }

  /** Returns the number after the last pulse that was dealt with. */
  public long nextPulse() {
    return nextPulse;
  }

  /** Takes in a whole batch. */
  public void accept(PulseBatch next) {
    begin(next);
    while (isMidBatch()) {
      step();
    }
  }

  /** Starts on a batch, which must stay unchanged until {@link #step} has finished it. */
  public void begin(PulseBatch next) {
    long first = next.getFirstPulse();
    int count = next.getCarriersCount();
    if (count == 0 && next.getSamples().isEmpty()) {
      return;
    }
    if (first < 0 || first > PULSE_LIMIT - count) {
      reject(first, count, "first_pulse must keep pulse numbers below " + PULSE_LIMIT);
      return;
    }
    if (nextCpi == NOT_STARTED && count > 0) {
      nextCpi = first / pulsesPerCpi;
    }
    long expectedBytes = (long) count * spec.pulseBytes();
    if (next.getSamples().size() != expectedBytes) {
      reject(first, count, wrongSize(next, expectedBytes));
      if (count > 0) {
        advanceTo(first + count);
      }
      return;
    }
    batch = next.getTimeUnixNs() == 0 ? timedNow(next) : next;
    arrivalNs = System.nanoTime();
    index = 0;
    skipBelow(nextPulse, "pulses cannot repeat or go back, so first_pulse must be at least ");
    skipBelow(
        nextCpi * pulsesPerCpi, "their CPI was closed before they came; the next begins at pulse ");
    forgetFinishedBatch();
  }

  public boolean isMidBatch() {
    return index < batch.getCarriersCount();
  }

  /** Takes in the batch up to the end of a CPI. It completes one CPI at most. */
  public void step() {
    long pulse = batch.getFirstPulse() + index;
    if (pulse / pulsesPerCpi > nextCpi) {
      advanceTo(pulse);
      return;
    }
    int end = (int) Math.min(batch.getCarriersCount(), index + pulsesPerCpi - pulse % pulsesPerCpi);
    Rejection badCarriers = null;
    int from = index;
    for (int i = index; i < end; i++) {
      if (Integer.compareUnsigned(batch.getCarriers(i), spec.waveform().carrierCount()) >= 0) {
        add(from, i);
        from = i + 1;
        long number = batch.getFirstPulse() + i;
        badCarriers =
            badCarriers == null ? Rejection.of(number, 1, badCarrier(i)) : badCarriers.plus(number);
      }
    }
    add(from, end);
    if (badCarriers != null) {
      output.rejected(badCarriers);
    }
    index = end;
    advanceTo(batch.getFirstPulse() + end);
    forgetFinishedBatch();
  }

  /** Leaves the rest of the batch untaken, as {@link #nextPulse} shows. */
  public void abandonBatch() {
    batch = NONE;
  }

  /** Closes the CPI that has begun, if one has, without waiting for its other pulses. */
  public void flush() {
    if (nextCpi != NOT_STARTED && nextPulse > nextCpi * pulsesPerCpi) {
      closeCpisBelow(nextCpi + 1);
    }
  }

  private void add(int from, int to) {
    if (from == to) {
      return;
    }
    if (open == null) {
      double toMiddle = nextCpi * pulsesPerCpi - batch.getFirstPulse() + (pulsesPerCpi - 1) / 2.0;
      long offsetNs = Math.round(toMiddle * spec.waveform().pulseIntervalS() * 1e9);
      open = output.emptyCpi();
      open.start(nextCpi, batch.getTimeUnixNs() + offsetNs, arrivalNs);
    }
    open.add(batch, from, to, arrivalNs);
    output.accepted(batch, from, to);
  }

  private void skipBelow(long pulse, String reason) {
    long from = batch.getFirstPulse() + index;
    long to = Math.min(pulse, Batches.endPulse(batch));
    if (from < to) {
      reject(from, (int) (to - from), reason + pulse);
      index += (int) (to - from);
      advanceTo(to);
    }
  }

  private void advanceTo(long pulse) {
    nextPulse = Math.max(nextPulse, pulse);
    closeCpisBelow(nextPulse / pulsesPerCpi);
  }

  private void closeCpisBelow(long cpi) {
    if (open != null && cpi > nextCpi) {
      RawCpi completed = open;
      open = null;
      nextCpi++;
      output.completed(completed);
    }
    if (cpi > nextCpi) {
      long first = nextCpi;
      nextCpi = cpi;
      output.missing(first, cpi - first);
    }
  }

  private void forgetFinishedBatch() {
    if (!isMidBatch()) {
      abandonBatch();
    }
  }

  private void reject(long firstPulse, int count, String reason) {
    output.rejected(Rejection.of(firstPulse, count, reason));
  }

  private String wrongSize(PulseBatch bad, long expectedBytes) {
    return "samples must hold %d bytes (%d carriers, %d samples each, %s), but holds %d"
        .formatted(
            expectedBytes,
            bad.getCarriersCount(),
            spec.inputWaveform().gateCount(),
            spec.encoding(),
            bad.getSamples().size());
  }

  private String badCarrier(int at) {
    return "carriers must be below carrier_count %d, but one is %s"
        .formatted(spec.waveform().carrierCount(), Integer.toUnsignedString(batch.getCarriers(at)));
  }

  private static PulseBatch timedNow(PulseBatch untimed) {
    long nowNs = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    return untimed.toBuilder().setTimeUnixNs(nowNs).build();
  }
}
