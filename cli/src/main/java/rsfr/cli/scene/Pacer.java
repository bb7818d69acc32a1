package rsfr.cli.scene;

import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** Holds a signal to real time, or a multiple of it, by sleeping. For one thread. */
public final class Pacer {
  /** Time lost beyond this is written off, so that a long stall does not end in a long burst. */
  private static final long MAX_CATCH_UP_NS = 500_000_000;

  private final double speed;
  private final LongSupplier clockNs;
  private final LongConsumer sleepNs;
  private long startNs;

  /** Starts the clock. A speed of 1 is real time, and infinity never waits. */
  public Pacer(double speed) {
    // Thread.sleep rounds to milliseconds on Java 17, which is a third of a CPI.
    this(speed, System::nanoTime, LockSupport::parkNanos);
  }

  Pacer(double speed, LongSupplier clockNs, LongConsumer sleepNs) {
    if (!(speed > 0)) {
      throw new IllegalArgumentException("the speed must be above 0, but is " + speed);
    }
    this.speed = speed;
    this.clockNs = clockNs;
    this.sleepNs = sleepNs;
    this.startNs = clockNs.getAsLong();
  }

  /** Returns when this much of the signal is due. */
  public void awaitSignalTime(double signalTimeS) throws InterruptedException {
    long dueAfterNs = (long) (signalTimeS / speed * 1e9);
    long remainingNs = dueAfterNs - (clockNs.getAsLong() - startNs);
    if (remainingNs < -MAX_CATCH_UP_NS) {
      startNs -= remainingNs;
    }
    while (!Thread.interrupted()) {
      if (remainingNs <= 0) {
        return;
      }
      sleepNs.accept(remainingNs);
      remainingNs = dueAfterNs - (clockNs.getAsLong() - startNs);
    }
    throw new InterruptedException();
  }
}
