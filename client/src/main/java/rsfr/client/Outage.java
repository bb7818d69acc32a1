package rsfr.client;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.proto.internal.RunningClock;
import rsfr.v1.Error.Code;

/** The attempts to get a working connection again, with exponential back-off. For one thread. */
final class Outage {
  private static final Logger log = LoggerFactory.getLogger(Outage.class);
  private static final long FIRST_DELAY_NS = MILLISECONDS.toNanos(50);
  private static final long LONGEST_DELAY_NS = MILLISECONDS.toNanos(2_000);

  /** The most that a stall of this process, or a caller busy elsewhere, takes from the retries. */
  private static final Duration LONGEST_STEP = Duration.ofMillis(500);

  interface Dialer {
    Link dial() throws IOException;
  }

  private final Endpoint server;
  private final Dialer dialer;
  private final CountDownLatch cancelled;
  private final RunningClock clock = new RunningClock(LONGEST_STEP);
  private long lostNs;
  private @Nullable Long firstRefusalNs;
  private long delayNs = FIRST_DELAY_NS;
  private long nextAttemptNs;

  /** Throws the cause again if it is not worth retrying. */
  Outage(Endpoint server, Dialer dialer, CountDownLatch cancelled, IOException cause)
      throws IOException {
    this.server = server;
    this.dialer = dialer;
    this.cancelled = cancelled;
    noteLoss(cause);
  }

  /**
   * Notes the loss of a link that had been accepted. The time to replace it starts afresh, but a
   * server that accepts each link and then refuses its work is not tried for ever.
   */
  void noteLoss(IOException cause) throws IOException {
    lostNs = clock.nowNs();
    if (cause instanceof RefusedException refused && refused.code() != Code.CODE_SHUTTING_DOWN) {
      firstRefusalNs = firstRefusalNs == null ? lostNs : firstRefusalNs;
      if (isTimeUp(firstRefusalNs)) {
        throw cause;
      }
    }
    backOff(cause);
    log.warn("{}; reconnecting", cause.getMessage());
  }

  /** Returns a new link, or null if the time runs out or the outage is cancelled first. */
  @Nullable Link reconnect(long timeoutNs) throws IOException {
    Future<?> ticking = Link.repeat(clock::nowNs, LONGEST_STEP.dividedBy(2));
    try {
      clock.nowNs();
      return dialUntil(timeoutNs);
    } finally {
      ticking.cancel(false);
    }
  }

  private @Nullable Link dialUntil(long timeoutNs) throws IOException {
    long calledNs = System.nanoTime();
    while (true) {
      long nowNs = System.nanoTime();
      long waitNs = nextAttemptNs - nowNs;
      long leftNs = timeoutNs - (nowNs - calledNs);
      if (isCancelledWithin(Math.min(waitNs, leftNs)) || leftNs < waitNs) {
        return null;
      }
      try {
        Link link = dialer.dial();
        log.info("reconnected to {}", server);
        return link;
      } catch (IOException e) {
        backOff(e);
      }
    }
  }

  private void backOff(IOException cause) throws IOException {
    long nowNs = System.nanoTime();
    if (cause instanceof InterruptedIOException
        || (cause instanceof RefusedException refused && refused.isPermanent())
        || isTimeUp(lostNs)) {
      throw cause;
    }
    // The jitter keeps the clients of a restarted server from coming back all at once.
    nextAttemptNs = nowNs + ThreadLocalRandom.current().nextLong(delayNs / 2, delayNs);
    delayNs = Math.min(2 * delayNs, LONGEST_DELAY_NS);
  }

  private boolean isTimeUp(long sinceNs) {
    return Duration.ofNanos(clock.nowNs() - sinceNs).compareTo(server.retryFor()) >= 0;
  }

  private boolean isCancelledWithin(long waitNs) throws InterruptedIOException {
    try {
      return cancelled.await(waitNs, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while reconnecting to " + server);
    }
  }
}
