package rsfr.proto.internal;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * A clock for time-outs, which stops while its owner is stalled: by a long collection, SIGSTOP or a
 * paused virtual machine. A peer must not be blamed for the time in which nobody listened to it.
 *
 * <p>The owner reads it regularly. A longer interval between two readings was a stall, and counts
 * only as one step. Any thread may call.
 */
public final class RunningClock {
  private final long longestStepNs;
  private final LongSupplier realNs;
  private long lastRealNs;
  private long nowNs;

  public RunningClock(Duration longestStep) {
    this(longestStep, System::nanoTime);
  }

  RunningClock(Duration longestStep, LongSupplier realNs) {
    this.longestStepNs = longestStep.toNanos();
    this.realNs = realNs;
    this.lastRealNs = realNs.getAsLong();
  }

  /** Returns the running time since the clock was made. */
  public synchronized long nowNs() {
    long readNs = realNs.getAsLong();
    nowNs += Math.min(readNs - lastRealNs, longestStepNs);
    lastRealNs = readNs;
    return nowNs;
  }
}
