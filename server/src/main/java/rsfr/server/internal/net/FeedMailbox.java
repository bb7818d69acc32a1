package rsfr.server.internal.net;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.Rejection;
import rsfr.server.internal.feed.LiveFeed;
import rsfr.v1.Error;

/**
 * Carries news from the workers and other connections to a feed's event loop, with one task however
 * much news there is. Any thread may call.
 */
final class FeedMailbox implements LiveFeed.Source {
  private static final int MIN_REUSED_FRAME_BYTES = 64 << 10;
  private static final int MAX_REUSED_FRAME_BYTES = 4 << 20;

  final Queue<Rejection> rejections = new ConcurrentLinkedQueue<>();
  final boolean wantsProgress;

  /** Frames up to this size go through a buffer that the feed has for good. */
  final int reusedFrameBytes;

  volatile boolean ending;

  private final PeerConnection connection;
  private final AtomicBoolean posted = new AtomicBoolean();
  private Runnable recipient = () -> {};

  FeedMailbox(PeerConnection connection, FeedSpec spec, boolean wantsProgress) {
    this.connection = connection;
    this.wantsProgress = wantsProgress;
    this.reusedFrameBytes =
        (int) Math.min(MAX_REUSED_FRAME_BYTES, MIN_REUSED_FRAME_BYTES + 2L * spec.cpiBytes());
  }

  /** Names what runs on the event loop when there is news. Call it on the event loop. */
  void deliverTo(Runnable task) {
    recipient = task;
  }

  @Override
  public String address() {
    return connection.address;
  }

  @Override
  public long bufferBytes() {
    return (long) reusedFrameBytes + Listener.MAX_READ_BYTES;
  }

  @Override
  public boolean isEnding() {
    return ending;
  }

  @Override
  public void supersede() {
    ending = true;
    connection.execute(
        () ->
            connection.end(
                new PeerRefusal(
                    Error.Code.CODE_FEED_IN_USE, "a newer connection continues this run")));
  }

  @Override
  public void rejected(Rejection rejection) {
    rejections.add(rejection);
    wake();
  }

  @Override
  public void advanced() {
    if (wantsProgress) {
      wake();
    }
  }

  @Override
  public void wake() {
    if (posted.compareAndSet(false, true)) {
      connection.execute(
          () -> {
            posted.set(false);
            recipient.run();
          });
    }
  }
}
