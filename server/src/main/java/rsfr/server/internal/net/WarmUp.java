package rsfr.server.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.EventLoopGroup;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import org.slf4j.helpers.NOPLogger;
import rsfr.proto.internal.Frames;
import rsfr.server.internal.access.Tokens;
import rsfr.server.internal.feed.Engine;
import rsfr.server.internal.publish.ReportListener;
import rsfr.v1.ClientMessage;
import rsfr.v1.EndFeed;
import rsfr.v1.FeedProgress;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;
import rsfr.v1.ServerMessage;
import rsfr.v1.Subscribe;

/**
 * Gets the JVM to compile the whole way from socket to socket before a real pulse takes it. It
 * plays simulated feeds through a service of its own, on the real threads, so that nothing of it
 * shows in the real one's metrics, logs or reports.
 */
public final class WarmUp {
  private static final Limits LIMITS = new Limits(4, 16, 1L << 30);
  private static final int READ_TIMEOUT_MS = 60_000;

  /** Enough for the compilers to have been asked for everything. */
  private static final int MIN_ROUNDS = 32;

  /** More CPIs than a feed's queue holds. */
  private static final int FLAT_OUT_AHEAD = 16;

  private final InetSocketAddress address;
  private final String token;
  private final BooleanSupplier timeIsUp;

  private WarmUp(InetSocketAddress address, String token, BooleanSupplier timeIsUp) {
    this.address = address;
    this.token = token;
    this.timeIsUp = timeIsUp;
  }

  /** Returns when the compilers have settled, or soon after the time is up. */
  public static void run(Engine engine, EventLoopGroup loops, Duration atMost) throws IOException {
    if (atMost.isZero()) {
      return;
    }
    long startNs = System.nanoTime();
    // Other users of this machine can reach its loopback too.
    String token = UUID.randomUUID().toString();
    Tokens tokens = Tokens.parse(("feed " + token + "\nsubscribe " + token).getBytes(UTF_8));
    var loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (var service =
            new PulseService(
                engine,
                tokens,
                LIMITS,
                Timeouts.DEFAULTS,
                ReportListener.NONE,
                NOPLogger.NOP_LOGGER);
        var listener = new Listener(loopback, loops, null, service)) {
      listener.accept();
      var warmUp = new WarmUp(listener.address(), token, () -> Timeouts.hasPassed(atMost, startNs));
      List<WarmUpScene> scenes = WarmUpScene.all();
      var compilers = new CompilerWatch();
      for (int round = 0; !warmUp.timeIsUp.getAsBoolean(); round++) {
        warmUp.play(
            scenes.get(round % scenes.size()), round % 3 == 2 ? FLAT_OUT_AHEAD : 0, round % 5 == 1);
        if (compilers.hasSettled() && round >= MIN_ROUNDS) {
          return;
        }
      }
    }
  }

  /** Sends a scene, and stays so many CPIs ahead of its reports. */
  private void play(WarmUpScene scene, int ahead, boolean confirmed) throws IOException {
    OpenFeed.Builder request = scene.request().toBuilder().setToken(token);
    if (confirmed) {
      request.setProgress(FeedProgress.getDefaultInstance());
    }
    try (var subscriber = new Peer();
        var feed = new Peer()) {
      var subscribe = Subscribe.newBuilder().setFeed(request.getFeed()).setToken(token);
      subscriber.send(ClientMessage.newBuilder().setSubscribe(subscribe));
      subscriber.readUntil(ServerMessage.KindCase.SUBSCRIBED);
      feed.send(ClientMessage.newBuilder().setOpenFeed(request));
      for (int cpi = 0; cpi < scene.cpis() && !timeIsUp.getAsBoolean(); cpi++) {
        for (PulseBatch batch : scene.batches(cpi)) {
          feed.send(ClientMessage.newBuilder().setBatch(batch));
        }
        if (cpi >= ahead) {
          subscriber.readUntil(ServerMessage.KindCase.REPORT);
        }
      }
      feed.send(ClientMessage.newBuilder().setEndFeed(EndFeed.getDefaultInstance()));
      subscriber.readUntil(ServerMessage.KindCase.FEED_ENDED);
      feed.readUntil(ServerMessage.KindCase.FEED_ENDED);
    }
  }

  private final class Peer implements AutoCloseable {
    private final Socket socket = new Socket(address.getAddress(), address.getPort());
    private final InputStream in = new BufferedInputStream(socket.getInputStream());

    Peer() throws IOException {
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(READ_TIMEOUT_MS);
    }

    void send(ClientMessage.Builder message) throws IOException {
      socket.getOutputStream().write(Frames.encode(message.build()));
    }

    void readUntil(ServerMessage.KindCase kind) throws IOException {
      ServerMessage message;
      do {
        message = ServerMessage.parseDelimitedFrom(in);
        if (message == null || message.hasError() || message.hasGap()) {
          throw new ProtocolException("the warm-up failed with " + message);
        }
      } while (message.getKindCase() != kind);
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
