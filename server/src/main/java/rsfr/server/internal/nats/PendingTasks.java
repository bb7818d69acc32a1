package rsfr.server.internal.nats;

import io.nats.client.Message;
import io.nats.client.NUID;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * The tasks that wait for a reply. Each has a subject of its own, so a late or second reply finds
 * nobody waiting. Any thread may call.
 */
final class PendingTasks {
  private record Pending(CompletableFuture<byte[]> reply, long sentNs) {}

  private final String inbox = Subjects.REPLIES + NUID.nextGlobal() + ".";
  private final AtomicLong sent = new AtomicLong();
  private final Map<String, Pending> waiting = new ConcurrentHashMap<>();
  private final NatsLink link;
  private final long timeoutNs;
  private final LongSupplier clockNs;

  PendingTasks(NatsLink link, Duration timeout, LongSupplier clockNs) {
    this.clockNs = clockNs;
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
    waiting.put(replyTo, new Pending(reply, clockNs.getAsLong()));
    reply.whenComplete((data, why) -> waiting.remove(replyTo));
    if (!link.request(subject, replyTo, task)) {
      giveUp(reply);
    }
    return reply;
  }

  void received(Message message) {
    Pending task = waiting.get(message.getSubject());
    if (task == null) {
      return;
    }
    if (message.isStatusMessage()) { // The broker's word that nobody is subscribed.
      giveUp(task.reply());
    } else {
      task.reply().complete(message.getData());
    }
  }

  /** Fails the tasks whose time is up. Call it often. */
  void expire() {
    long nowNs = clockNs.getAsLong();
    for (Pending task : waiting.values()) {
      if (nowNs - task.sentNs() >= timeoutNs) {
        task.reply().completeExceptionally(new TimeoutException());
      }
    }
  }

  void failAll() {
    waiting.values().forEach(task -> giveUp(task.reply()));
  }

  private static void giveUp(CompletableFuture<byte[]> reply) {
    reply.completeExceptionally(new IOException("no worker has the task"));
  }
}
