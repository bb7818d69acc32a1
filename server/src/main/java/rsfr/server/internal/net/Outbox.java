package rsfr.server.internal.net;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import java.time.Duration;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;
import rsfr.proto.internal.Frames;
import rsfr.v1.ServerMessage;

/**
 * Writes frames no faster than the peer reads them. A large frame goes in pieces, so that the
 * connection never holds a whole copy of it. For the channel's event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails shuts the output.
final class Outbox {
  static final int PIECE_BYTES = 32 << 10;

  private final Channel channel;
  private final PeerClock clock;
  private final ArrayDeque<byte[]> frames = new ArrayDeque<>();
  private int offset;
  private long lastWriteNs;
  private long lastWriteRealNs = System.nanoTime();
  private @Nullable Runnable onFinished;
  private boolean finished;

  Outbox(Channel channel, PeerClock clock) {
    this.clock = clock;
    this.channel = channel;
  }

  boolean hasRoom() {
    return frames.isEmpty() && channel.isWritable();
  }

  /** Returns the size of the frame that waits for the peer to read, or zero. */
  int waitingBytes() {
    return frames.isEmpty() ? 0 : frames.element().length;
  }

  /** Returns whether nothing was written for so long, for want of either frames or room. */
  boolean isIdleFor(Duration time) {
    return clock.hasPassed(time, lastWriteNs);
  }

  /** The same as the peer sees it, whose clock went on during the server's stalls. */
  boolean hasSeemedIdleFor(Duration time) {
    return System.nanoTime() - lastWriteRealNs >= time.toNanos();
  }

  void send(ServerMessage.Builder message) {
    add(Frames.encode(message.build()));
    flush();
  }

  /** Queues a frame, which must not change. Callers keep the queue short by {@link #hasRoom}. */
  void add(byte[] frame) {
    if (onFinished == null) {
      frames.add(frame);
      write();
    }
  }

  void flush() {
    write();
    if (onFinished != null && !finished && (frames.isEmpty() || isOutputShut())) {
      finished = true;
      endStream(onFinished);
    }
    channel.flush();
  }

  /** Ends the stream after what is queued, and then runs the task. */
  void finish(Runnable then) {
    onFinished = then;
    flush();
  }

  boolean isFinished() {
    return finished && isOutputShut();
  }

  private boolean isOutputShut() {
    return channel instanceof DuplexChannel duplex && duplex.isOutputShutdown();
  }

  private void write() {
    while (!frames.isEmpty() && channel.isWritable()) {
      byte[] frame = frames.element();
      int from = offset;
      int length = Math.min(PIECE_BYTES, frame.length - from);
      offset = (from + length) % frame.length;
      if (offset == 0) {
        frames.remove();
      }
      lastWriteNs = clock.nowNs();
      lastWriteRealNs = System.nanoTime();
      channel.write(Unpooled.wrappedBuffer(frame, from, length));
    }
  }

  /** Closing outright with input unread would reset the connection, and lose the last frames. */
  private void endStream(Runnable then) {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    channel
        .write(Unpooled.EMPTY_BUFFER)
        .addListener(
            written -> {
              if (!written.isSuccess() || !(channel instanceof DuplexChannel duplex)) {
                channel.close();
              } else {
                ChannelFuture said =
                    tls == null ? channel.newSucceededFuture() : tls.closeOutbound();
                said.addListener(done -> duplex.shutdownOutput().addListener(shut -> then.run()));
              }
            });
  }
}
