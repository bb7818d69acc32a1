package rsfr.server.internal.http;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.server.internal.access.Tokens;
import rsfr.server.internal.dashboard.Dashboard;
import rsfr.server.internal.monitor.Monitor;

/**
 * The HTTP port. It does all its work on one thread of its own, and only reads from the pipeline,
 * so no browser or scraper can hold up a pulse. Any thread may start and close it.
 */
public final class HttpServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpServer.class);

  /** Small, so that a slow browser misses frames rather than gets old ones. */
  private static final int SEND_BUFFER_BYTES = 64 << 10;

  private final EventLoopGroup thread;
  private final int port;

  private HttpServer(EventLoopGroup thread, int port) {
    this.thread = thread;
    this.port = port;
  }

  /**
   * Starts to listen.
   *
   * @param feedPort the server's other port, for the dashboard to name
   */
  public static HttpServer start(
      InetSocketAddress address,
      @Nullable SslContext tls,
      Tokens tokens,
      Monitor monitor,
      int feedPort)
      throws IOException {
    return start(address, tls, tokens, monitor, feedPort, HttpLimits.DEFAULTS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The sampling ends with its thread.
  static HttpServer start(
      InetSocketAddress address,
      @Nullable SslContext tls,
      Tokens tokens,
      Monitor monitor,
      int feedPort,
      HttpLimits limits)
      throws IOException {
    var dashboard = new Dashboard(monitor, feedPort);
    var gatekeeper = new Gatekeeper(tokens, address.getAddress().isLoopbackAddress());
    var connections = new Connections(limits);
    var thread =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("rsfr-http"), NioIoHandler.newFactory());
    var routes = new Routes(monitor, dashboard, gatekeeper, thread);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.SO_SNDBUF, SEND_BUFFER_BYTES)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel channel) {
                    if (tls != null) {
                      SslHandler handler = tls.newHandler(channel.alloc());
                      // The connection's own deadline covers the handshake, and allows for stalls.
                      handler.setHandshakeTimeoutMillis(0);
                      channel.pipeline().addLast(handler);
                    }
                    channel
                        .pipeline()
                        .addLast(
                            new HttpServerCodec(
                                new HttpDecoderConfig().setMaxHeaderSize(HttpLimits.HEADER_BYTES)))
                        .addLast(new HttpServerKeepAliveHandler())
                        .addLast(new Connection(channel, routes, connections, limits.patience()));
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      stop(thread);
      throw new IOException(
          "cannot listen for HTTP on %s: %s"
              .formatted(NetUtil.toSocketAddressString(address), bound.cause().getMessage()),
          bound.cause());
    }
    thread.scheduleWithFixedDelay(routes::tick, 1, 1, SECONDS);
    int port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    LOG.info(
        "dashboard on {}://{}/",
        tls == null ? "http" : "https",
        NetUtil.toSocketAddressString(NetUtil.toAddressString(address.getAddress()), port));
    return new HttpServer(thread, port);
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    stop(thread);
  }

  private static void stop(EventLoopGroup thread) {
    thread.shutdownGracefully(0, 5, SECONDS).awaitUninterruptibly();
  }
}
