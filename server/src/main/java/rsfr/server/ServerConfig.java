package rsfr.server;

import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rsfr.server.internal.compute.CpiComputer;
import rsfr.server.internal.nats.NatsAccess;
import rsfr.server.internal.net.Limits;
import rsfr.server.internal.net.Timeouts;

/** How a server is set up. Immutable: make one with {@link #builder}. */
public final class ServerConfig {
  private static final long MIN_MEMORY_BYTES = 1 << 20;

  final InetAddress bind;
  final int port;
  final int httpPort;
  final @Nullable Path modelFile;
  final @Nullable Path tokensFile;
  final @Nullable TlsFiles tls;
  final int workers;
  final Limits limits;
  final Duration warmUp;
  final Timeouts timeouts;
  final UnaryOperator<CpiComputer> computer;
  final @Nullable NatsAccess nats;
  final Duration natsTimeout;

  private ServerConfig(Builder from) {
    bind = from.bind;
    port = from.port;
    httpPort = from.httpPort;
    modelFile = from.modelFile;
    tokensFile = from.tokensFile;
    tls =
        from.certificate == null || from.key == null
            ? null
            : new TlsFiles(from.certificate, from.key, from.clientAuthorities);
    workers = from.workers;
    limits = new Limits(from.maxFeeds, from.maxConnections, from.memoryBytes);
    warmUp = from.warmUp;
    timeouts = from.timeouts;
    computer = from.computer;
    nats =
        NatsAccess.ifGiven(
            from.natsUrls,
            from.natsCredentials,
            from.natsAuthorities,
            from.natsCertificate,
            from.natsKey);
    natsTimeout = from.natsTimeout;
  }

  public static Builder builder() {
    return new Builder();
  }

  /** Each method throws {@link IllegalArgumentException} for a value out of range. */
  public static final class Builder {
    private InetAddress bind = InetAddress.getLoopbackAddress();
    private int port = 7710;
    private int httpPort = 7711;
    private @Nullable Path modelFile;
    private @Nullable Path tokensFile;
    private boolean allowAnonymous;
    private @Nullable Path certificate;
    private @Nullable Path key;
    private @Nullable Path clientAuthorities;
    private int workers = Runtime.getRuntime().availableProcessors();
    private int maxFeeds = 256;
    private int maxConnections = 1024;
    private long memoryBytes = Runtime.getRuntime().maxMemory() / 2;
    private Duration warmUp = Duration.ofSeconds(15);
    private Timeouts timeouts = Timeouts.DEFAULTS;
    private UnaryOperator<CpiComputer> computer = UnaryOperator.identity();
    private @Nullable String natsUrls;
    private @Nullable Path natsCredentials;
    private @Nullable Path natsAuthorities;
    private @Nullable Path natsCertificate;
    private @Nullable Path natsKey;
    private Duration natsTimeout = Duration.ofMillis(500);

    private Builder() {}

    /** Sets the address of both ports. It is loopback by default. */
    public Builder bind(InetAddress address) {
      bind = address;
      return this;
    }

    /** Sets the port for feeds and subscribers: 7710 by default, and zero for any free one. */
    public Builder port(int value) {
      port = (int) within("the port", value, 0, 65_535);
      return this;
    }

    /** Sets the port for the dashboard and metrics: 7711 by default, and zero for any free one. */
    public Builder httpPort(int value) {
      httpPort = (int) within("the HTTP port", value, 0, 65_535);
      return this;
    }

    /** Serves this model in place of the pre-trained one, and reloads it when it changes. */
    public Builder modelFile(Path file) {
      modelFile = file;
      return this;
    }

    /** Requires the tokens in this file, which has lines of {@code ROLE TOKEN [FEED]}. */
    public Builder tokensFile(Path file) {
      tokensFile = file;
      return this;
    }

    /** Allows an address other than loopback without tokens, so that anybody may connect. */
    public Builder allowAnonymous(boolean allow) {
      allowAnonymous = allow;
      return this;
    }

    /** Puts both ports behind TLS. Both files are PEM, and the key is PKCS #8. */
    public Builder tls(Path certificateChain, Path privateKey) {
      certificate = certificateChain;
      key = privateKey;
      return this;
    }

    /** Requires a certificate of every client, issued by one of those in this PEM file. */
    public Builder clientAuthorities(Path file) {
      clientAuthorities = file;
      return this;
    }

    /** Sets the number of threads that compute. It is one for each processor by default. */
    public Builder workers(int count) {
      workers = (int) within("the number of workers", count, 1, 4096);
      return this;
    }

    /** Limits the feeds that are open at once, to 256 by default. */
    public Builder maxFeeds(int count) {
      maxFeeds = (int) within("the limit on feeds", count, 1, 2048);
      return this;
    }

    /** Limits the connections of feeds, subscribers and taps together, to 1,024 by default. */
    public Builder maxConnections(int count) {
      maxConnections = (int) within("the limit on connections", count, 1, 1_000_000);
      return this;
    }

    /** Limits all buffers and held reports together, to half of the largest heap by default. */
    public Builder memoryBytes(long bytes) {
      long heap = Runtime.getRuntime().maxMemory();
      memoryBytes = within("the bytes of buffer memory", bytes, MIN_MEMORY_BYTES, heap / 4 * 3);
      return this;
    }

    /**
     * Limits the warm-up, which ends sooner if the JVM's compilers settle. Zero skips it, and the
     * first reports are then slow.
     */
    public Builder warmUp(Duration atMost) {
      within("the seconds of warm-up", atMost.toSeconds(), 0, 3600);
      warmUp = atMost;
      return this;
    }

    /** Limits how long {@link RsfrServer#close} goes on with accepted work, to 25 s by default. */
    public Builder stopWithin(Duration atMost) {
      within("the seconds for a stop", atMost.toSeconds(), 1, 3600);
      timeouts = timeouts.stoppingWithin(atMost);
      return this;
    }

    /**
     * Shares the work with {@code rsfr worker} processes, and publishes reports on the broker too.
     *
     * @param urls {@code nats://HOST:PORT} or {@code tls://HOST:PORT}, or several with commas;
     *     {@code USER:PASSWORD@} or {@code TOKEN@} may come before the host
     */
    public Builder nats(String urls) {
      natsUrls = urls;
      return this;
    }

    /** Signs in to NATS with this credentials file, or file with an NKey seed. */
    public Builder natsCredentials(Path file) {
      natsCredentials = file;
      return this;
    }

    /** Uses TLS to NATS, and trusts the certificates in this PEM file. */
    public Builder natsAuthorities(Path file) {
      natsAuthorities = file;
      return this;
    }

    /** Uses TLS to NATS, and shows it this certificate. Both files are as for {@link #tls}. */
    public Builder natsCertificate(Path certificateChain, Path privateKey) {
      natsCertificate = certificateChain;
      natsKey = privateKey;
      return this;
    }

    /** Sets how long a NATS worker has for an answer or a heartbeat: 500 ms by default. */
    public Builder natsTimeout(Duration timeout) {
      within("the milliseconds of the NATS time-out", timeout.toMillis(), 200, 600_000);
      natsTimeout = timeout;
      return this;
    }

    Builder timeouts(Timeouts value) {
      timeouts = value;
      return this;
    }

    /** Puts something in front of the local computer. */
    Builder computer(UnaryOperator<CpiComputer> wrapper) {
      computer = wrapper;
      return this;
    }

    /** Throws {@link IllegalArgumentException} if the settings do not go together. */
    public ServerConfig build() {
      if (!bind.isLoopbackAddress() && tokensFile == null && !allowAnonymous) {
        throw new IllegalArgumentException(
            "%s is open to other machines; give --tokens FILE, or --allow-anonymous if you mean it"
                .formatted(bind.getHostAddress()));
      }
      if (clientAuthorities != null && certificate == null) {
        throw new IllegalArgumentException(
            "client certificates need TLS; give --tls-cert and --tls-key");
      }
      if (port != 0 && port == httpPort) {
        throw new IllegalArgumentException("the port and the HTTP port must differ: " + port);
      }
      return new ServerConfig(this);
    }

    private static long within(String what, long value, long least, long most) {
      if (value < least || value > most) {
        throw new IllegalArgumentException(
            "%s must be from %d to %d, but is %d".formatted(what, least, most, value));
      }
      return value;
    }
  }
}
