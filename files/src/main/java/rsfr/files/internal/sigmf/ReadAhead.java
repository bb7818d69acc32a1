package rsfr.files.internal.sigmf;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import rsfr.v1.ServerMessage;

/**
 * Reads a tap on a thread of its own, up to a limit in bytes. The server holds little for a tap, so
 * without this a short stall of the disk would lose pulses.
 */
public final class ReadAhead implements AutoCloseable {
  private static final int MESSAGE_OVERHEAD_BYTES = 256;

  private final BlockingQueue<ServerMessage> messages = new LinkedBlockingQueue<>();
  private final int limitBytes;
  private final Semaphore freeBytes;
  private final Thread reader;
  private volatile @Nullable IOException failure;

  /** Waits for a message, and returns null once there will be no more. */
  public interface Source {
    @Nullable ServerMessage next() throws IOException;
  }

  public ReadAhead(Source source, int limitBytes) {
    this.limitBytes = limitBytes;
    this.freeBytes = new Semaphore(limitBytes);
    this.reader = new Thread(() -> read(source), "rsfr-read-ahead");
    reader.setDaemon(true);
    reader.start();
  }

  /**
   * Returns the next message, or null if none comes in time.
   *
   * @throws IOException if the source failed, after every message before that
   */
  public @Nullable ServerMessage next(Duration timeout) throws IOException, InterruptedException {
    IOException failed = failure;
    ServerMessage message = messages.poll(timeout.toNanos(), TimeUnit.NANOSECONDS);
    if (message != null) {
      freeBytes.release(cost(message));
    } else if (failed != null) {
      throw failed;
    }
    return message;
  }

  @Override
  public void close() {
    reader.interrupt();
  }

  private void read(Source source) {
    try {
      for (ServerMessage message = source.next(); message != null; message = source.next()) {
        freeBytes.acquire(cost(message));
        messages.add(message);
      }
    } catch (IOException e) {
      failure = e;
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private int cost(ServerMessage message) {
    return Math.min(limitBytes, message.getSerializedSize() + MESSAGE_OVERHEAD_BYTES);
  }
}
