package rsfr.server.internal.nats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.nats.client.ErrorListener;
import io.nats.client.Options;
import io.nats.client.impl.SocketDataPort;
import java.io.IOException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * A socket for jnats that checks the name in the broker's certificate. The library's own accepts
 * any certificate from a trusted authority. It also reports a refusal that comes with the greeting,
 * which the library drops. It is public because jnats makes it by reflection.
 */
public final class BrokerSocket extends SocketDataPort {
  private static final int MAX_GREETING_CHARS = 16 << 10;
  private static final Pattern REFUSAL = Pattern.compile("(?m)^-ERR '(.*)'\\r");

  private @Nullable SSLContext context;
  private @Nullable ErrorListener errors;

  /** What the broker has sent, until it has let this client in. */
  private @Nullable StringBuilder greeting = new StringBuilder();

  @Override
  public void afterConstruct(Options options) {
    super.afterConstruct(options);
    context = options.getSslContext();
    errors = options.getErrorListener();
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int count = super.read(into, offset, length);
    if (greeting != null && count > 0) {
      greeting.append(new String(into, offset, count, ISO_8859_1));
      Matcher refusal = REFUSAL.matcher(greeting);
      if (greeting.indexOf("\nPONG") >= 0 || greeting.length() > MAX_GREETING_CHARS) {
        greeting = null;
      } else if (refusal.find()) {
        Objects.requireNonNull(errors).errorOccurred(null, refusal.group(1));
      }
    }
    return count;
  }

  /** The plain socket stays the one to close, because closing the other waits for a stuck write. */
  @Override
  public void upgradeToSecure() throws IOException {
    var factory = Objects.requireNonNull(context).getSocketFactory();
    var secure = (SSLSocket) factory.createSocket(socket, host, port, true);
    SSLParameters parameters = secure.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    secure.setSSLParameters(parameters);
    secure.startHandshake();
    in = secure.getInputStream();
    out = secure.getOutputStream();
    isSecure = true;
  }
}
