package rsfr.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import rsfr.server.RsfrServer;
import rsfr.server.ServerConfig;

@Command(
    name = "serve",
    description = {
      "Run the server: pulses in, detections out.",
      "On SIGTERM or Ctrl-C it finishes the CPIs that it has accepted, tells its peers, and exits."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  rsfr serve",
      "  rsfr serve --bind 0.0.0.0 --tokens tokens.txt \\",
      "             --tls-cert cert.pem --tls-key key.pem"
    })
final class ServeCommand implements Callable<Integer> {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "For feeds and subscribers; 0 takes any free one (default: 7710).")
  @Nullable Integer port;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      description = "For the dashboard, /metrics, /healthz and /readyz (default: 7711).")
  @Nullable Integer httpPort;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description = "The address of both ports (default: loopback). Any other needs --tokens.")
  @Nullable InetAddress bind;

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description = "Serve this model, and reload it when it changes (default: the built-in one).")
  @Nullable Path model;

  @Option(
      names = "--tokens",
      paramLabel = "FILE",
      description =
          "Require tokens, from lines of ROLE TOKEN [FEED]. The roles are feed, subscribe and"
              + " monitor.")
  @Nullable Path tokens;

  @Option(
      names = "--allow-anonymous",
      description = "Allow --bind without --tokens, so that anybody who can connect gets in.")
  boolean allowAnonymous;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Put both ports behind TLS, with this PEM certificate chain.")
  @Nullable Path certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "The certificate's key, as PKCS #8 PEM.")
  @Nullable Path key;

  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description = "Require client certificates, issued by one in this PEM file.")
  @Nullable Path clientAuthorities;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "Threads that compute (default: one for each processor).")
  @Nullable Integer workers;

  @Option(names = "--max-feeds", paramLabel = "N", description = "Open feeds (default: 256).")
  @Nullable Integer maxFeeds;

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      description = "Feeds, subscribers and taps together (default: 1024).")
  @Nullable Integer maxConnections;

  @Option(
      names = "--memory-mib",
      paramLabel = "N",
      description = "Memory for all buffers and held reports (default: half of the Java heap).")
  @Nullable Integer memoryMib;

  @Option(
      names = "--warm-up-seconds",
      paramLabel = "N",
      description = "The longest warm-up before the server is ready; 0 skips it (default: 15).")
  @Nullable Integer warmUpSeconds;

  @Option(
      names = "--stop-seconds",
      paramLabel = "N",
      description = "The longest that a stop waits for accepted work (default: 25).")
  @Nullable Integer stopSeconds;

  @Mixin NatsOptions nats = new NatsOptions();

  @Option(
      names = "--nats-timeout-ms",
      paramLabel = "N",
      description = "How long a NATS worker has before its work is retried (default: 500).")
  @Nullable Integer natsTimeoutMs;

  @Override
  public Integer call() throws IOException, InterruptedException {
    return Daemon.runUntilStopped(() -> RsfrServer.start(config())::close);
  }

  ServerConfig config() {
    ServerConfig.Builder config = ServerConfig.builder().allowAnonymous(allowAnonymous);
    Optional.ofNullable(port).ifPresent(config::port);
    Optional.ofNullable(httpPort).ifPresent(config::httpPort);
    Optional.ofNullable(bind).ifPresent(config::bind);
    Optional.ofNullable(model).ifPresent(config::modelFile);
    Optional.ofNullable(tokens).ifPresent(config::tokensFile);
    Optional.ofNullable(clientAuthorities).ifPresent(config::clientAuthorities);
    Optional.ofNullable(workers).ifPresent(config::workers);
    Optional.ofNullable(maxFeeds).ifPresent(config::maxFeeds);
    Optional.ofNullable(maxConnections).ifPresent(config::maxConnections);
    Optional.ofNullable(memoryMib).ifPresent(mib -> config.memoryBytes((long) mib << 20));
    Optional.ofNullable(warmUpSeconds).map(Duration::ofSeconds).ifPresent(config::warmUp);
    Optional.ofNullable(stopSeconds).map(Duration::ofSeconds).ifPresent(config::stopWithin);
    nats.applyTo(config);
    Optional.ofNullable(natsTimeoutMs).map(Duration::ofMillis).ifPresent(config::natsTimeout);
    if (certificate != null && key != null) {
      config.tls(certificate, key);
    } else if (certificate != null || key != null) {
      throw new IllegalArgumentException("--tls-cert and --tls-key must be given together");
    }
    return config.build();
  }
}
