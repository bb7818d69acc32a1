package rsfr.server.internal.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One HTTP connection. It never holds more than one response or one frame, and it closes when its
 * peer is too slow. For the HTTP thread only.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Netty's futures; every write has a listener.
final class Connection extends SimpleChannelInboundHandler<HttpObject> {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
  private static final long FRAME_INTERVAL_MS = 200;
  private static final int PATIENCE_STEPS = 10;
  private static final byte[] EVENT_START = "data: ".getBytes(US_ASCII);
  private static final byte[] EVENT_END = "\n\n".getBytes(US_ASCII);

  private final Channel channel;
  private final Routes routes;
  private final Connections connections;
  private final Duration patience;
  private Future<?> deadline = CompletableFuture.completedFuture(null);
  private boolean answering;
  private int unsentBytes;

  Connection(Channel channel, Routes routes, Connections connections, Duration patience) {
    this.channel = channel;
    this.routes = routes;
    this.connections = connections;
    this.patience = patience;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    renewDeadline();
    connections.touch(this);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
    if (message instanceof HttpRequest request && channel.isActive()) {
      if (answering) {
        // The peer asks faster than it reads. A client that pipelines must be ready to ask again.
        close();
      } else {
        answering = true;
        routes.answer(request, this);
      }
    }
  }

  /** Sends the response to the current request. */
  void respond(FullHttpResponse response) {
    if (!channel.isActive()) {
      return;
    }
    unsentBytes = response.content().readableBytes();
    connections.touch(this);
    write(
        response,
        () -> {
          unsentBytes = 0;
          answering = false;
        });
  }

  /** Sends the response when it is ready, on whichever thread that may be. */
  void respondLater(CompletableFuture<FullHttpResponse> response) {
    response.thenAcceptAsync(this::respond, channel.eventLoop());
  }

  /** Answers with server-sent events. A frame is made only after the last one has left. */
  void stream(Supplier<byte[]> frames) {
    if (connections.admitStream(this)) {
      write(Responses.eventStream(), () -> sendFrame(frames));
    } else {
      respond(
          Responses.text(HttpResponseStatus.SERVICE_UNAVAILABLE, "Too many dashboards are open"));
    }
  }

  int unsentBytes() {
    return unsentBytes;
  }

  void close() {
    connections.remove(this);
    if (channel.isOpen()) {
      // From the head of the pipeline, since TLS would wait for a peer that does not read.
      channel.pipeline().firstContext().close();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    deadline.cancel(false);
    connections.remove(this);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException || cause instanceof DecoderException)) {
      LOG.error("An HTTP request failed", cause);
    }
    close();
  }

  private void sendFrame(Supplier<byte[]> frames) {
    write(
        new DefaultHttpContent(Unpooled.wrappedBuffer(EVENT_START, frames.get(), EVENT_END)),
        () ->
            channel.eventLoop().schedule(() -> sendFrame(frames), FRAME_INTERVAL_MS, MILLISECONDS));
  }

  private void write(HttpObject message, Runnable onceSent) {
    channel
        .writeAndFlush(message)
        .addListener(
            sent -> {
              if (sent.isSuccess()) {
                renewDeadline();
                onceSent.run();
              } else {
                close();
              }
            });
  }

  /** Bytes that trickle in do not renew it: only a finished response or frame does. */
  private void renewDeadline() {
    deadline.cancel(false);
    countDown(PATIENCE_STEPS);
  }

  /** In steps, so that a stall of the server costs the peer one step, however long it lasts. */
  private void countDown(int stepsLeft) {
    if (stepsLeft == 0) {
      close();
    } else if (channel.isOpen()) {
      long stepMs = patience.toMillis() / PATIENCE_STEPS;
      deadline = channel.eventLoop().schedule(() -> countDown(stepsLeft - 1), stepMs, MILLISECONDS);
    }
  }
}
