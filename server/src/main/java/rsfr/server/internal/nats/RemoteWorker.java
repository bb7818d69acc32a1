package rsfr.server.internal.nats;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.nats.client.Dispatcher;
import io.nats.client.Message;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.proto.internal.Text;
import rsfr.proto.internal.work.Presence;
import rsfr.proto.internal.work.Reply;
import rsfr.server.internal.compute.ModelSource;
import rsfr.server.internal.compute.ModelWatcher;
import rsfr.server.internal.monitor.Incidents;
import rsfr.server.internal.warmup.WarmUp;

/** A running {@code rsfr worker}: a member of the queue group. Any thread may call. */
public final class RemoteWorker implements AutoCloseable {
  static final int MAX_THREADS = 4096;

  private static final Logger log = LoggerFactory.getLogger(RemoteWorker.class);
  private static final long HEARTBEAT_MS = 100;

  private static final long STOP_S = 5;
  private static final int QUEUED_TASKS_PER_THREAD = 8;
  private static final Reply BUSY = Reply.newBuilder().setBusy(true).build();

  /** The process and host, for people, and a number that tells it from an earlier one. */
  private final String name =
      "%.100s-%04x"
          .formatted(
              ManagementFactory.getRuntimeMXBean().getName(),
              ThreadLocalRandom.current().nextInt(1 << 16));

  private final Incidents incidents = new Incidents(log);
  private final ModelSource models;
  private final int threads;
  private final NatsLink link;
  private final ExecutorService computing;
  private final ScheduledExecutorService heartbeats;
  private final ModelWatcher modelWatcher;

  @SuppressWarnings("ThreadLocalUsage") // Its threads end with this worker.
  private final ThreadLocal<TaskRunner> runners;

  private RemoteWorker(NatsAccess access, ModelSource models, int threads) throws IOException {
    this.models = models;
    this.threads = threads;
    link = new NatsLink(access, "rsfr worker " + name);
    long threadBytes = Runtime.getRuntime().maxMemory() / 2 / threads;
    runners = ThreadLocal.withInitial(() -> new TaskRunner(models, threadBytes));
    computing =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            SECONDS,
            new ArrayBlockingQueue<>(QUEUED_TASKS_PER_THREAD * threads),
            new DefaultThreadFactory("rsfr-task", true));
    heartbeats =
        Executors.newSingleThreadScheduledExecutor(
            new DefaultThreadFactory("rsfr-heartbeat", true));
    modelWatcher = new ModelWatcher(models, this::logBuild, why -> incidents.add("", "model", why));
  }

  /**
   * Warms up, and returns. From then on the worker joins the group whenever it can reach a broker.
   *
   * @throws IOException naming the cause, if a file is unusable
   */
  public static RemoteWorker start(
      NatsAccess access, @Nullable Path modelFile, int threads, Duration warmUp)
      throws IOException {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new IllegalArgumentException(
          "the number of threads must be from 1 to %d, but is %d".formatted(MAX_THREADS, threads));
    }
    if (warmUp.isNegative()) {
      throw new IllegalArgumentException("the seconds of warm-up must not be negative");
    }
    var worker = new RemoteWorker(access, new ModelSource(modelFile), threads);
    worker.logBuild();
    WarmUp.run(() -> new TaskRehearsal(worker.models.get()), warmUp);
    worker.join();
    return worker;
  }

  /** Leaves the group, answers the tasks that it has taken, and stops, in under ten seconds. */
  @Override
  public void close() {
    modelWatcher.close();
    heartbeats.shutdown();
    try {
      link.stopListening();
      computing.shutdown();
      if (!computing.awaitTermination(STOP_S, SECONDS)) {
        log.warn("stopping with tasks unfinished, which their servers will retry");
      }
      link.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A heartbeat cannot fail.
  private void join() {
    link.start(
        new NatsLink.Listener() {
          /** One membership for each thread, so that a large machine gets a large share. */
          @Override
          public void connected(Dispatcher dispatcher) {
            for (int i = 0; i < threads; i++) {
              dispatcher.subscribe(Subjects.TASKS, Subjects.QUEUE_GROUP, RemoteWorker.this::take);
            }
            dispatcher.subscribe(Subjects.tasksOf(name), RemoteWorker.this::take);
          }

          @Override
          public void warn(String kind, String problem) {
            incidents.add("", kind, problem);
          }
        });
    heartbeats.scheduleWithFixedDelay(this::announce, 0, HEARTBEAT_MS, MILLISECONDS);
  }

  private void take(Message message) {
    // A sender that could choose any subject could write where only workers may.
    String replyTo = message.getReplyTo();
    if (replyTo == null || !Subjects.isForReplies(replyTo)) {
      incidents.add("", "task", "ignored a message that names no subject for replies");
      return;
    }
    byte[] task = message.getData();
    if (task.length > NatsLink.MAX_MESSAGE_BYTES) {
      reply(replyTo, TaskRunner.refusal("a task must have at most 1 MiB"));
      return;
    }
    try {
      computing.execute(() -> reply(replyTo, runners.get().answer(task)));
    } catch (RejectedExecutionException full) {
      reply(replyTo, BUSY);
    }
  }

  private void reply(String subject, Reply reply) {
    Reply fitting =
        reply.getSerializedSize() <= link.maxPayload()
            ? reply
            : TaskRunner.refusal("the result is larger than the broker's max_payload");
    if (link.publish(subject, fitting.toByteArray()) && !fitting.getRefusal().isEmpty()) {
      incidents.add("", "task", "refused a task: " + fitting.getRefusal());
    }
  }

  private void announce() {
    Presence.Builder presence =
        Presence.newBuilder().setWorker(name).setBuild(Builds.of(models.get())).setThreads(threads);
    link.publish(Subjects.PRESENCE, presence.build().toByteArray());
  }

  private void logBuild() {
    String build = Text.printable(Builds.describe(Builds.of(models.get())));
    log.info("worker {} has {} threads, {}", name, threads, build);
  }
}
