package rsfr.server.internal.net;

import org.jspecify.annotations.Nullable;
import rsfr.feed.internal.Rejection;
import rsfr.server.internal.feed.LiveFeed;
import rsfr.server.internal.monitor.Metrics;
import rsfr.v1.Error;
import rsfr.v1.FeedProgress;
import rsfr.v1.ServerMessage;

/**
 * Tells a feed of its bad pulses and its progress. Errors that come in a flood, or while the feed
 * does not read, are folded into one, so that they take no memory and little time. For the event
 * loop.
 */
final class FeedReplies {
  private static final int BURST = 100;

  private final PeerConnection connection;
  private final Metrics metrics;
  private final LiveFeed feed;
  private final FeedMailbox mailbox;
  private FeedProgress sent;
  private long errors;
  private Error.@Nullable Builder held;
  private long folded;
  private int allowance = BURST;

  FeedReplies(PeerConnection connection, Metrics metrics, LiveFeed feed, FeedMailbox mailbox) {
    this.connection = connection;
    this.metrics = metrics;
    this.feed = feed;
    this.mailbox = mailbox;
    this.sent = feed.progress();
    this.errors = sent.getBadBatchErrors();
  }

  /** Returns how many errors the run has been sent. */
  long errors() {
    return errors;
  }

  void reject(Rejection rejection) {
    Error error = rejection.toWire();
    feed.metrics().rejected(rejection);
    metrics.error(feed.spec().name(), connection.address, error);
    if (held == null) {
      held = error.toBuilder();
    } else {
      fold(held, error);
    }
    if (allowance > 0 && connection.outbox.hasRoom()) {
      sendHeld();
    }
  }

  /** Allows one more error on its own. */
  void tick() {
    allowance = Math.min(BURST, allowance + 1);
    send(false);
  }

  /** Sends what is due, if there is room or it is the last chance. */
  void send(boolean last) {
    // Read first, so that the errors about confirmed pulses go out before the confirmation.
    FeedProgress progress = feed.progress();
    for (Rejection next; (next = mailbox.rejections.poll()) != null; ) {
      reject(next);
    }
    if (!last && !connection.outbox.hasRoom()) {
      return;
    }
    boolean confirms = mailbox.wantsProgress && !progress.equals(sent);
    if (last || confirms || allowance > 0) {
      sendHeld();
    }
    if (confirms) {
      sent = progress;
      var counted = progress.toBuilder().setBadBatchErrors(errors);
      connection.outbox.send(ServerMessage.newBuilder().setProgress(counted));
    }
  }

  private void fold(Error.Builder into, Error more) {
    long first = Math.min(into.getFirstPulse(), more.getFirstPulse());
    long end =
        Math.max(
            into.getFirstPulse() + into.getPulseCount(),
            more.getFirstPulse() + more.getPulseCount());
    into.setFirstPulse(first).setPulseCount(end - first);
    folded++;
  }

  private void sendHeld() {
    if (held != null) {
      if (folded > 0) {
        held.setMessage(held.getMessage() + "; and " + folded + " more errors");
      }
      connection.outbox.send(ServerMessage.newBuilder().setError(held));
      errors++;
      allowance = Math.max(0, allowance - 1);
      held = null;
      folded = 0;
    }
  }
}
