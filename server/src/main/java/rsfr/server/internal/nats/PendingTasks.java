package rsfr.server.internal.nats;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.nats.client.Message;
import io.nats.client.NUID;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The tasks that wait for a reply. Each has a subject of its own, so a late or second reply finds
 * nobody waiting. Any thread may call.
 */
final class PendingTasks {
  private final String inbox = Subjects.REPLIES + NUID.nextGlobal() + ".";
  private final AtomicLong sent = new AtomicLong();
  private final Map<String, CompletableFuture<byte[]>> waiting = new ConcurrentHashMap<>();
  private final NatsLink link;
  private final long timeoutNs;

  PendingTasks(NatsLink link, Duration timeout) {
    this.link = link;
    this.timeoutNs = timeout.toNanos();
  }

  String replySubjects() {
    return inbox + "*";
  }

  /**
   * Returns the reply, which completes on a thread that must not compute. It fails with a {@link
   * TimeoutException}, or as soon as it is known that none will come.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The caller sees the failure.
  CompletableFuture<byte[]> send(String subject, byte[] task) {
    String replyTo = inbox + sent.incrementAndGet();
    var reply = new CompletableFuture<byte[]>();
    waiting.put(replyTo, reply);
    reply.orTimeout(timeoutNs, NANOSECONDS).whenComplete((data, why) -> waiting.remove(replyTo));
    if (!link.request(subject, replyTo, task)) {
      giveUp(reply);
    }
    return reply;
  }

  void received(Message message) {
    CompletableFuture<byte[]> reply = waiting.get(message.getSubject());
    if (reply == null) {
      return;
    }
    if (message.isStatusMessage()) { // The broker's word that nobody is subscribed.
      giveUp(reply);
    } else {
      reply.complete(message.getData());
    }
  }

  void failAll() {
    waiting.values().forEach(PendingTasks::giveUp);
  }

  private static void giveUp(CompletableFuture<byte[]> reply) {
    reply.completeExceptionally(new IOException("no worker has the task"));
  }
}
