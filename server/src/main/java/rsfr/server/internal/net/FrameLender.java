package rsfr.server.internal.net;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rsfr.feed.internal.LimitException;
import rsfr.server.internal.feed.MemoryPool;

/**
 * Lends memory for large frames, from their own pool or from what the feeds have left of theirs.
 * Those who wait for a pool are served in order. Any thread may call.
 */
final class FrameLender {
  record Loan(MemoryPool pool, long bytes) {}

  private final MemoryPool frameMemory;
  private final MemoryPool feedMemory;
  private final Map<Object, Long> awaitedBytesByBorrower = new LinkedHashMap<>();
  private long lentFromFeedsBytes;

  FrameLender(MemoryPool frameMemory, MemoryPool feedMemory) {
    this.frameMemory = frameMemory;
    this.feedMemory = feedMemory;
  }

  /**
   * Returns a loan, or null if others must repay first. The borrower then counts as waiting until
   * it gets a loan or withdraws.
   *
   * @throws LimitException if there would be no room even with every loan repaid
   */
  synchronized @Nullable Loan tryLend(Object borrower, long bytes, String what) {
    for (MemoryPool pool : List.of(frameMemory, feedMemory)) {
      Object first = firstWaitingFor(pool);
      if ((first == null || first.equals(borrower)) && pool.tryReserve(bytes)) {
        withdraw(borrower);
        lentFromFeedsBytes += pool.equals(feedMemory) ? bytes : 0;
        return new Loan(pool, bytes);
      }
    }
    if (!couldLend(frameMemory, bytes) && !couldLend(feedMemory, bytes)) {
      withdraw(borrower);
      throw feedMemory.shortOf(bytes, what);
    }
    awaitedBytesByBorrower.put(borrower, bytes);
    return null;
  }

  synchronized void withdraw(Object borrower) {
    awaitedBytesByBorrower.remove(borrower);
  }

  /** Returns whether somebody waits whom the loan's pool could serve. */
  synchronized boolean isWantedBack(Loan loan) {
    return firstWaitingFor(loan.pool()) != null;
  }

  synchronized void repay(Loan loan) {
    loan.pool().release(loan.bytes());
    lentFromFeedsBytes -= loan.pool().equals(feedMemory) ? loan.bytes() : 0;
  }

  private @Nullable Object firstWaitingFor(MemoryPool pool) {
    for (Map.Entry<Object, Long> waiter : awaitedBytesByBorrower.entrySet()) {
      if (couldLend(pool, waiter.getValue())) {
        return waiter.getKey();
      }
    }
    return null;
  }

  /** Returns whether the pool would have room with every loan repaid. */
  private boolean couldLend(MemoryPool pool, long bytes) {
    return bytes
        <= (pool.equals(feedMemory) ? pool.freeBytes() + lentFromFeedsBytes : pool.limitBytes());
  }
}
