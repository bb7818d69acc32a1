package rsfr.server.internal.nats;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import io.nats.client.ErrorListener;
import io.nats.client.Nats;
import io.nats.client.Options;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.proto.internal.Text;
import rsfr.server.internal.feed.MemoryPool;

/**
 * The connection to a broker, on a thread of its own that makes every call that can block. Any
 * thread may send, and never waits.
 *
 * <p>It dials again by itself. The reconnection of jnats would replay stale messages, and gives up
 * for good after two refused logins.
 */
final class NatsLink {
  /** Larger messages would gain nothing, and this bounds what a peer has to hold. */
  static final int MAX_MESSAGE_BYTES = 1 << 20;

  private static final Logger log = LoggerFactory.getLogger(NatsLink.class);
  private static final long OUTBOX_BYTES = 16 << 20;
  private static final long INBOX_BYTES = 16 << 20;
  private static final int LETTER_OVERHEAD_BYTES = 512;
  private static final int MESSAGES_IN_JNATS = 16;
  private static final long POLL_MS = 20;
  private static final long REDIAL_MS = 500;
  private static final Duration PING_INTERVAL = Duration.ofSeconds(5);
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(1);

  /** Called on the threads of the link and of jnats. */
  interface Listener {
    /** Subscribes on a new connection, before anything is sent on it. */
    void connected(Dispatcher dispatcher);

    /** Says that what was sent may never arrive. */
    default void lost() {}

    /** Tells of a problem. Those of one kind may come in floods. */
    void warn(String kind, String problem);
  }

  private static final class Letter {
    final String subject;
    final @Nullable String replyTo;
    final byte[] data;

    Letter(String subject, @Nullable String replyTo, byte[] data) {
      this.subject = subject;
      this.replyTo = replyTo;
      this.data = data;
    }

    long bytes() {
      return (long) data.length + LETTER_OVERHEAD_BYTES;
    }
  }

  private final NatsAccess access;
  private final String name;
  private final BlockingQueue<Letter> outbox = new LinkedBlockingQueue<>();
  private final MemoryPool outboxMemory = new MemoryPool(OUTBOX_BYTES);
  private final CountDownLatch closing = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile int maxPayload;
  private volatile @Nullable Dispatcher dispatcher;

  /** Checks the files, and does not connect yet. */
  NatsLink(NatsAccess access, String name) throws IOException {
    this.access = access;
    this.name = name;
    access.checkFiles();
  }

  void start(Listener listener) {
    var thread = new Thread(() -> run(listener), "rsfr-nats");
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns the size of the largest message, which is zero while there is no broker. */
  int maxPayload() {
    return maxPayload;
  }

  /** Returns false if the message is too large, or the broker is gone or far behind. */
  boolean publish(String subject, byte[] data) {
    return offer(new Letter(subject, null, data));
  }

  /** Like {@link #publish}, but leaves room for that, since a request can be done without. */
  boolean request(String subject, String replyTo, byte[] data) {
    return outboxMemory.reservedBytes() < OUTBOX_BYTES * 3 / 4
        && offer(new Letter(subject, replyTo, data));
  }

  /** Unsubscribes, and waits a little for the messages on their way here to be handled. */
  void stopListening() throws InterruptedException {
    Dispatcher current = dispatcher;
    try {
      if (current != null) {
        current.drain(DRAIN_TIMEOUT).get();
      }
    } catch (IllegalStateException | ExecutionException e) {
      log.debug("the connection was already lost", e);
    }
  }

  /** Waits a little for the last messages to be sent. */
  void close() throws InterruptedException {
    closing.countDown();
    if (!closed.await(STOP_TIMEOUT.toMillis(), MILLISECONDS) && maxPayload > 0) {
      log.warn("stopping before NATS has taken the last messages");
    }
  }

  private boolean offer(Letter letter) {
    int most = maxPayload;
    return most > 0
        && letter.data.length <= most
        && outboxMemory.tryReserve(letter.bytes())
        && outbox.add(letter);
  }

  private void run(Listener listener) {
    var told = new String[access.brokerCount()];
    try {
      int broker = 0;
      do {
        var problem = new AtomicReference<String>();
        try (Connection connection = Nats.connect(options(broker, problem, listener))) {
          log.info("connected to NATS at {}", access.address(broker));
          told[broker] = null;
          serve(connection, listener);
        } catch (IOException | TimeoutException | RuntimeException e) {
          problem.compareAndSet(null, Text.reason(e));
        }
        String why = String.valueOf(problem.get());
        if (closing.getCount() > 0 && !why.equals(told[broker])) {
          told[broker] = why;
          listener.warn(
              "broker", "no NATS at %s (%s); trying again".formatted(access.address(broker), why));
        }
        broker = (broker + 1) % told.length;
      } while (!closing.await(broker == 0 ? REDIAL_MS : 0, MILLISECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      closed.countDown();
    }
  }

  private void serve(Connection connection, Listener listener)
      throws IOException, InterruptedException, TimeoutException {
    try {
      Dispatcher incoming = connection.createDispatcher();
      incoming.setPendingLimits(INBOX_BYTES / LETTER_OVERHEAD_BYTES, INBOX_BYTES);
      listener.connected(incoming);
      dispatcher = incoming;
      maxPayload = (int) Math.min(MAX_MESSAGE_BYTES, connection.getMaxPayload());
      while (closing.getCount() > 0 || !outbox.isEmpty()) {
        if (connection.getStatus() != Connection.Status.CONNECTED) {
          throw new IOException("the connection ended");
        }
        Letter letter = outbox.poll(POLL_MS, MILLISECONDS);
        if (letter != null) {
          outboxMemory.release(letter.bytes());
          connection.publish(letter.subject, letter.replyTo, letter.data);
        }
      }
      connection.flush(STOP_TIMEOUT);
    } finally {
      maxPayload = 0;
      dispatcher = null;
      for (Letter letter; (letter = outbox.poll()) != null; ) {
        outboxMemory.release(letter.bytes());
      }
      listener.lost();
    }
  }

  /** jnats tells why a connection failed only to a listener, which leaves it in {@code problem}. */
  private Options options(int broker, AtomicReference<String> problem, Listener listener)
      throws IOException {
    var errors =
        new ErrorListener() {
          @Override
          public void errorOccurred(@Nullable Connection connection, String error) {
            // Some refusals leave the connection open, so they cannot wait for its end.
            if (connection != null && connection.getStatus() == Connection.Status.CONNECTED) {
              String kind = error.startsWith("Permissions Violation") ? "permission" : "refusal";
              listener.warn(kind, "NATS says: " + Text.printable(error));
            } else {
              problem.set(Text.printable(error));
            }
          }

          @Override
          public void exceptionOccurred(Connection connection, Exception failure) {
            boolean usesTls = connection.getOptions().isTLSRequired();
            String silence = "no answer" + (usesTls ? ", or it wants a client certificate" : "");
            problem.compareAndSet(
                null, failure instanceof TimeoutException ? silence : Text.reason(failure));
          }
        };
    return access
        .options(broker)
        .connectionName(name)
        .noReconnect()
        .pingInterval(PING_INTERVAL)
        .maxMessagesInOutgoingQueue(MESSAGES_IN_JNATS)
        .errorListener(errors)
        .build();
  }
}
