package rsfr.server.internal.net;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;
import rsfr.proto.internal.Batches;
import rsfr.proto.internal.Frames;
import rsfr.server.internal.feed.LiveFeed;
import rsfr.v1.FeedEnded;
import rsfr.v1.FeedTapped;
import rsfr.v1.PulseBatch;
import rsfr.v1.PulsesLost;
import rsfr.v1.ServerMessage;
import rsfr.v1.Subscribed;

/** A recorder. What does not fit in its queue is lost to it alone, and it is told which pulses. */
final class TapSession extends ListeningSession {
  /** About 100 ms of the reference load in floats. */
  private static final int QUEUE_BYTES = 8 << 20;

  /** Room for the notices, which are never dropped. */
  private static final int NOTICE_BYTES = 2 << 20;

  private static final long FRAME_OVERHEAD_BYTES = 32;

  private final String feed;

  // Guarded by this, because the feed may be on another event loop.
  private final ArrayDeque<byte[]> frames = new ArrayDeque<>();
  private long queuedBytes;
  private boolean announced;
  private PulsesLost.@Nullable Builder lost;
  private boolean asleep;

  /** Throws {@link IllegalArgumentException} if there is no memory for it. */
  TapSession(PulseService service, PeerConnection connection, String feed) {
    super(service, connection);
    this.feed = feed;
    service.feedMemory.reserve(QUEUE_BYTES + NOTICE_BYTES, "a tap");
  }

  void start() {
    connection.become(this, 0);
    service.taps.add(this);
    connection.outbox.send(
        ServerMessage.newBuilder().setSubscribed(Subscribed.getDefaultInstance()));
    writable();
  }

  @Override
  public String feed() {
    return feed;
  }

  synchronized void offer(LiveFeed source, PulseBatch batch, byte[] frame) {
    announce(source);
    // After a loss it waits for room to spare, so that a recording has few holes, not many.
    long roomBytes = lost == null ? QUEUE_BYTES : QUEUE_BYTES / 2;
    if (queuedBytes + frame.length <= roomBytes) {
      queueLoss();
      queue(frame);
      return;
    }
    if (lost == null) {
      lost = PulsesLost.newBuilder().setFirstPulse(batch.getFirstPulse());
    }
    lost.setCount(Batches.endPulse(batch) - lost.getFirstPulse());
    rouse();
  }

  synchronized void offerEnd(LiveFeed source, FeedEnded ended) {
    announce(source);
    queueLoss();
    queue(ServerMessage.newBuilder().setFeedEnded(ended));
    announced = false;
    if (queuedBytes > QUEUE_BYTES + NOTICE_BYTES) {
      var refusal =
          PeerRefusal.overLimit("a tap may fall at most " + QUEUE_BYTES + " bytes behind");
      connection.execute(() -> connection.end(refusal));
    }
  }

  @Override
  synchronized byte @Nullable [] nextFrame() {
    if (frames.isEmpty()) {
      queueLoss();
    }
    byte[] frame = frames.poll();
    asleep = frame == null;
    queuedBytes -= frame == null ? 0 : frame.length + FRAME_OVERHEAD_BYTES;
    return frame;
  }

  @Override
  void detach() {
    service.taps.remove(this);
    service.feedMemory.release(QUEUE_BYTES + NOTICE_BYTES);
    synchronized (this) {
      frames.clear();
    }
  }

  private void announce(LiveFeed source) {
    if (!announced) {
      announced = true;
      var tapped = FeedTapped.newBuilder().setRequest(source.spec().request()).setRun(source.run());
      queue(ServerMessage.newBuilder().setFeedTapped(tapped));
    }
  }

  private void queueLoss() {
    if (lost != null) {
      String message =
          "the tap at %s lost %d pulses from pulse %d"
              .formatted(connection.address, lost.getCount(), lost.getFirstPulse());
      service.metrics.incident(feed, "slow_tap", message);
      queue(ServerMessage.newBuilder().setPulsesLost(lost));
      lost = null;
    }
  }

  private void queue(ServerMessage.Builder message) {
    queue(Frames.encode(message.build()));
  }

  private void queue(byte[] frame) {
    frames.add(frame);
    queuedBytes += frame.length + FRAME_OVERHEAD_BYTES;
    rouse();
  }

  private void rouse() {
    if (asleep) {
      asleep = false;
      wake();
    }
  }
}
