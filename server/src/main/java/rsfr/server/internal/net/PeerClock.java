package rsfr.server.internal.net;

import java.time.Duration;
import rsfr.proto.internal.RunningClock;

/**
 * The time by which one peer is judged. It leaves out the server's own stalls, and a time-out has
 * passed only once the socket has been looked at since. For the event loop.
 */
final class PeerClock {
  /** How often the connection must call {@link #nowNs} and {@link #lookedAfter}. */
  static final Duration TICK = Duration.ofMillis(200);

  private final RunningClock running = new RunningClock(TICK.plus(TICK.dividedBy(4)));
  private long lookedNs;

  long nowNs() {
    return running.nowNs();
  }

  /** Notes that the event loop has served the socket since that reading of {@link #nowNs}. */
  void lookedAfter(long readingNs) {
    lookedNs = readingNs;
  }

  long elapsedNs(long sinceNs) {
    return lookedNs - sinceNs;
  }

  boolean hasPassed(Duration timeout, long sinceNs) {
    return elapsedNs(sinceNs) >= timeout.toNanos();
  }
}
