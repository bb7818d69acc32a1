package rsfr.server.internal.nats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.nats.client.Options;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One broker's URL.
 *
 * @param login {@code USER:PASSWORD} or {@code TOKEN}, still percent-encoded
 */
record BrokerUrl(String scheme, @Nullable String login, String host, int port) {
  /** {@link URI} checks the characters, but finds no host in a name with an underscore. */
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:([^@]*)@)?(\\w[\\w.-]*|\\[[^]]+])(?::(\\d{1,5})?)?");

  static BrokerUrl parse(String text) {
    try {
      var url = new URI(text.strip());
      Matcher parts = AUTHORITY.matcher(url.getRawAuthority() == null ? "" : url.getRawAuthority());
      if (("nats".equals(url.getScheme()) || "tls".equals(url.getScheme()))
          && parts.matches()
          && url.getRawPath().length() <= 1
          && url.getRawQuery() == null
          && url.getRawFragment() == null) {
        int port = parts.group(3) == null ? Options.DEFAULT_PORT : Integer.parseInt(parts.group(3));
        if (port > 0 && port <= 65_535 && (url.getHost() != null || parts.group(2).contains("_"))) {
          return new BrokerUrl(url.getScheme(), parts.group(1), parts.group(2), port);
        }
      }
    } catch (URISyntaxException e) {
      // Its message quotes the URL, password and all.
    }
    throw new IllegalArgumentException(
        "a NATS URL must look like nats://HOST:PORT or tls://USER:PASSWORD@HOST:PORT, with"
            + " punctuation in the password percent-encoded");
  }

  boolean hasUnderscore() {
    return host.contains("_");
  }

  /** Returns the URL without its credentials, and with this spelling of the host. */
  String at(String hostOrAddress) {
    return scheme + "://" + hostOrAddress + ":" + port;
  }

  void signIn(Options.Builder options) {
    if (login == null) {
      return;
    }
    String[] parts = login.split(":", 2);
    if (parts.length == 2) {
      options.userInfo(decode(parts[0]).toCharArray(), decode(parts[1]).toCharArray());
    } else {
      // jnats escapes a password for its JSON, but not a token.
      options.token(JsonStringEncoder.getInstance().quoteAsString(decode(parts[0])));
    }
  }

  @Override
  public String toString() {
    return at(host);
  }

  private static String decode(String part) {
    return URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
  }
}
