package rsfr.server.internal.nats;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.nats.client.AuthHandler;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import rsfr.proto.internal.Text;

/**
 * Where the brokers are, and how to get in. Immutable. Credentials appear in none of its messages,
 * and jnats, whose messages quote URLs, gets them apart from the address.
 */
public final class NatsAccess {
  private static final int MAX_CREDENTIALS_BYTES = 1 << 16;
  private static final Pattern JWT = Pattern.compile("eyJ[\\w-]++\\.[\\w-]++\\.[\\w-]++");
  private static final Pattern SEED = Pattern.compile("(?m)^\\W{0,8}(SU[A-Z2-7]{56})\\b");

  private final List<BrokerUrl> urls;
  private final @Nullable Path credentials;
  private final @Nullable Path authorities;
  private final @Nullable Path certificate;
  private final @Nullable Path key;

  /**
   * Any of the three PEM files turns TLS on, as the scheme {@code tls} does.
   *
   * @param urls one, or those of a cluster with commas between them
   * @param credentials a file with a user's NKey seed, with or without a JWT
   */
  public NatsAccess(
      String urls,
      @Nullable Path credentials,
      @Nullable Path authorities,
      @Nullable Path certificate,
      @Nullable Path key) {
    if ((certificate == null) != (key == null)) {
      throw new IllegalArgumentException(
          "--nats-tls-cert and --nats-tls-key must be given together");
    }
    this.urls = Stream.of(urls.split(",", -1)).map(BrokerUrl::parse).toList();
    this.credentials = credentials;
    this.authorities = authorities;
    this.certificate = certificate;
    this.key = key;
    for (BrokerUrl url : this.urls) {
      if (usesTls(url) && url.hasUnderscore()) {
        throw new IllegalArgumentException(
            "a certificate cannot name %s, because of its _; reach the broker by another name, or by its address"
                .formatted(url.host()));
      }
    }
  }

  /** Returns null without URLs, and refuses files that would then go unused. */
  public static @Nullable NatsAccess ifGiven(
      @Nullable String urls,
      @Nullable Path credentials,
      @Nullable Path authorities,
      @Nullable Path certificate,
      @Nullable Path key) {
    if (urls != null) {
      return new NatsAccess(urls, credentials, authorities, certificate, key);
    }
    if (Stream.of(credentials, authorities, certificate, key).anyMatch(Objects::nonNull)) {
      throw new IllegalArgumentException("the broker's credentials and TLS files need --nats URL");
    }
    return null;
  }

  int brokerCount() {
    return urls.size();
  }

  /** Returns a broker's URL without its credentials. */
  String address(int broker) {
    return urls.get(broker).toString();
  }

  void checkFiles() throws IOException {
    for (BrokerUrl url : urls) {
      login(url);
    }
  }

  /** Reads the files anew, so that a reconnection picks up renewed ones. */
  Options.Builder options(int broker) throws IOException {
    BrokerUrl url = urls.get(broker);
    // jnats refuses a name with an underscore, as containers often have, so it gets the address.
    String host = url.hasUnderscore() ? addressOf(url.host()) : url.host();
    return login(url)
        .server(url.at(host))
        .ignoreDiscoveredServers()
        .noResolveHostnames()
        .dataPortType(BrokerSocket.class.getName());
  }

  private Options.Builder login(BrokerUrl url) throws IOException {
    Options.Builder options = Options.builder();
    url.signIn(options);
    if (credentials != null) {
      options.authHandler(signer(credentials));
    }
    if (usesTls(url)) {
      options.sslContext(tls());
    }
    return options;
  }

  private boolean usesTls(BrokerUrl url) {
    return url.scheme().equals("tls") || authorities != null || certificate != null;
  }

  private static String addressOf(String name) throws UnknownHostException {
    String address = InetAddress.getByName(name).getHostAddress();
    return address.contains(":") ? "[" + address + "]" : address;
  }

  private static AuthHandler signer(Path file) throws IOException {
    String text;
    try (InputStream in = Files.newInputStream(readable(file))) {
      // Both are ASCII, so dropping the zeros reads UTF-16 too.
      text = new String(in.readNBytes(MAX_CREDENTIALS_BYTES), US_ASCII).replace("\0", "");
    }
    Matcher jwt = JWT.matcher(text);
    Matcher seed = SEED.matcher(text);
    if (!seed.find()) {
      throw new IOException(file + " holds no NKey seed of a NATS user, which starts with SU");
    }
    AuthHandler signer =
        Nats.staticCredentials(
            jwt.find() ? jwt.group().toCharArray() : null, seed.group(1).toCharArray());
    try {
      signer.getID();
    } catch (IllegalStateException e) {
      throw new IOException("the NKey seed in " + file + " is damaged", e);
    }
    return signer;
  }

  private SSLContext tls() throws IOException {
    try {
      var builder = SslContextBuilder.forClient().sslProvider(SslProvider.JDK);
      if (authorities != null) {
        builder.trustManager(readable(authorities).toFile());
      }
      if (certificate != null && key != null) {
        builder.keyManager(readable(certificate).toFile(), readable(key).toFile());
      }
      return ((JdkSslContext) builder.build()).context();
    } catch (IllegalArgumentException e) {
      throw new IOException(
          "cannot set up TLS for NATS: %s (%s)".formatted(e.getMessage(), Text.reason(e)), e);
    }
  }

  private static Path readable(Path file) throws IOException {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      String why = Files.exists(file) ? "it is not a readable file" : "it does not exist";
      throw new IOException("cannot read " + file + ": " + why);
    }
    return file;
  }
}
