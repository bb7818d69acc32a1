package rsfr.server;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.dsp.internal.kernel.Kernels;
import rsfr.server.internal.access.Tokens;
import rsfr.server.internal.compute.LocalComputer;
import rsfr.server.internal.compute.ModelSource;
import rsfr.server.internal.compute.ModelWatcher;
import rsfr.server.internal.compute.Workers;
import rsfr.server.internal.feed.Engine;
import rsfr.server.internal.http.HttpServer;
import rsfr.server.internal.monitor.Metrics;
import rsfr.server.internal.monitor.Monitor;
import rsfr.server.internal.nats.ScaleOut;
import rsfr.server.internal.net.Listener;
import rsfr.server.internal.net.PulseService;
import rsfr.server.internal.publish.ReportListener;
import rsfr.server.internal.warmup.SocketRehearsal;
import rsfr.server.internal.warmup.WarmUp;

/**
 * A running server. Any thread may call.
 *
 * <pre>{@code
 * try (var server = RsfrServer.start(ServerConfig.builder().port(0).httpPort(0).build())) {
 *   Endpoint endpoint = Endpoint.of("localhost", server.port());
 * }
 * }</pre>
 */
public final class RsfrServer implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(RsfrServer.class);

  /** An event loop only copies, so one keeps several workers busy. */
  private static final int WORKERS_PER_LOOP = 4;

  /** How to stop each part, the last one started first. */
  private final Deque<Runnable> stops;

  private final PulseService service;
  private final int port;
  private final int httpPort;

  private RsfrServer(ServerConfig config, Deque<Runnable> stops) throws IOException {
    this.stops = stops;
    var models = new ModelSource(config.modelFile);
    Tokens tokens =
        config.tokensFile == null ? Tokens.NOT_REQUIRED : Tokens.read(config.tokensFile);
    SslContext tls = config.tls == null ? null : config.tls.read();

    EventLoopGroup loops =
        new MultiThreadIoEventLoopGroup(
            (config.workers - 1) / WORKERS_PER_LOOP + 1,
            new DefaultThreadFactory("rsfr-io"),
            NioIoHandler.newFactory());
    stops.push(() -> loops.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly());
    var workers = new Workers(config.workers);
    stops.push(workers::close);
    var local = new LocalComputer(workers.count());
    ScaleOut nats =
        config.nats == null ? null : new ScaleOut(config.nats, config.natsTimeout, local, models);
    var engine =
        new Engine(workers, config.computer.apply(nats == null ? local : nats.computer()), models);
    ReportListener relay = nats == null ? ReportListener.NONE : nats.relay();
    service = new PulseService(engine, tokens, config.limits, config.timeouts, relay, log);
    stops.push(service.metrics()::close);
    if (nats != null) {
      nats.start(service.metrics());
      stops.push(nats::close);
    }
    var listener =
        new Listener(new InetSocketAddress(config.bind, config.port), loops, tls, service);
    port = listener.address().getPort();

    // HTTP starts here, so that it answers during the warm-up and during the stop.
    var http =
        HttpServer.start(
            new InetSocketAddress(config.bind, config.httpPort), tls, tokens, service, port);
    stops.push(http::close);
    httpPort = http.port();

    stops.push(service::close);
    stops.push(listener::close);
    log.info(
        "model {}, {} kernel, {} workers",
        models.get().name(),
        Kernels.best().name(),
        workers.count());
    WarmUp.run(() -> new SocketRehearsal(new Engine(workers, local, models), loops), config.warmUp);
    Metrics metrics = service.metrics();
    stops.push(new ModelWatcher(models, metrics::modelReloaded, metrics::modelRefused)::close);
    metrics.watchJvm();
    listener.accept();
    service.markReady();
    log.info("ready on {}", NetUtil.toSocketAddressString(listener.address()));
  }

  /**
   * Starts a server, and returns when it has warmed up and is ready.
   *
   * @throws IOException naming the cause, if a port is busy or a file is unusable
   */
  public static RsfrServer start(ServerConfig config) throws IOException {
    Deque<Runnable> stops = new ArrayDeque<>();
    try {
      return new RsfrServer(config, stops);
    } catch (IOException | RuntimeException | Error e) {
      stops.forEach(Runnable::run);
      throw e;
    }
  }

  /** Returns the port for feeds and subscribers. */
  public int port() {
    return port;
  }

  /** Returns the port of the dashboard and the metrics. */
  public int httpPort() {
    return httpPort;
  }

  /**
   * Finishes the accepted CPIs, tells every peer, and stops. See {@link
   * ServerConfig.Builder#stopWithin}.
   */
  @Override
  public synchronized void close() {
    if (service.isReady()) {
      log.info("stopping");
    }
    while (!stops.isEmpty()) {
      stops.pop().run();
    }
  }

  Monitor monitor() {
    return service;
  }
}
