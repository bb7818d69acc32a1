package rsfr.server.internal.net;

import org.jspecify.annotations.Nullable;
import rsfr.server.internal.net.FrameLender.Loan;

/**
 * Borrows memory for a feed's frame that is too large for the feed's own buffer. While other feeds
 * have borrowed it all, this one waits unread. For the event loop.
 */
final class LargeFrames {
  private static final long RETRY_MS = 5;

  private final PulseService service;
  private final PeerConnection connection;
  private final int ownBufferBytes;
  private @Nullable Loan loan;
  private boolean handled;
  private boolean waiting;
  private long waitingSinceNs;
  private long lentNs;

  LargeFrames(PulseService service, PeerConnection connection, int ownBufferBytes) {
    this.service = service;
    this.connection = connection;
    this.ownBufferBytes = ownBufferBytes;
  }

  boolean admit(int frameBytes) {
    if (frameBytes <= ownBufferBytes) {
      return true;
    }
    // Parsed, the carriers take four bytes each.
    long bytes = frameBytes + Math.min(frameBytes, 4L * ClientMessages.MAX_BYTES_BESIDE_SAMPLES);
    String what = "a frame of " + frameBytes + " bytes";
    loan = service.frameLender.tryLend(this, bytes, what);
    handled = false;
    lentNs = connection.clock.nowNs();
    waitingSinceNs = waiting ? waitingSinceNs : connection.clock.nowNs();
    waiting = loan == null;
    if (waiting) {
      if (connection.clock.hasPassed(service.timeouts.request(), waitingSinceNs)) {
        throw service.feedMemory.shortOf(bytes, what);
      }
      connection.schedule(RETRY_MS, connection::resume);
    }
    return !waiting;
  }

  /** Ends a feed whose frame trickles in. A slow link is welcome while it holds nobody up. */
  void tick() {
    if (loan != null
        && !handled
        && connection.isReading()
        && connection.clock.hasPassed(service.timeouts.largeFrame(), lentNs)
        && service.frameLender.isWantedBack(loan)) {
      throw PeerRefusal.overLimit(
          "a large frame must arrive within %s while others wait for its memory; send smaller ones"
              .formatted(Timeouts.words(service.timeouts.largeFrame())));
    }
  }

  /** Notes that the admitted frame has arrived whole. */
  void handled() {
    handled = true;
  }

  void releaseHandled() {
    if (handled) {
      repay();
    }
  }

  void close() {
    service.frameLender.withdraw(this);
    repay();
  }

  private void repay() {
    if (loan != null) {
      service.frameLender.repay(loan);
      loan = null;
    }
  }
}
