package rsfr.server.internal.nats;

import static rsfr.feed.internal.LimitException.requireAtMost;

import com.google.protobuf.InvalidProtocolBufferException;
import io.nats.client.Dispatcher;
import io.nats.client.Message;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import rsfr.dsp.Model;
import rsfr.feed.internal.LimitException;
import rsfr.proto.internal.RunningClock;
import rsfr.proto.internal.work.Build;
import rsfr.proto.internal.work.Presence;
import rsfr.server.internal.compute.CpiComputer;
import rsfr.server.internal.monitor.Metrics;
import rsfr.server.internal.publish.ReportListener;

/** All that {@code serve --nats} adds to a server. Any thread may call. */
public final class ScaleOut implements AutoCloseable {
  private static final int MAX_PRESENCE_BYTES = 2048;
  private static final long TICK_MS = 20;

  private final NatsMeters meters = new NatsMeters();
  private final Supplier<Model> models;
  private final NatsLink link;
  private final PendingTasks requests;
  private final Roster roster;
  private final CpiComputer computer;
  private final ScheduledExecutorService ticks =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("rsfr-nats-clock", true));

  /**
   * Checks the files, and does not connect yet.
   *
   * @param timeout for a worker's reply, and for its next heartbeat
   * @param local does what no worker can
   */
  public ScaleOut(NatsAccess access, Duration timeout, CpiComputer local, Supplier<Model> models)
      throws IOException {
    this.models = models;
    link = new NatsLink(access, "rsfr serve");
    var clock = new RunningClock(Duration.ofMillis(2 * TICK_MS));
    requests = new PendingTasks(link, timeout, clock::nowNs);
    roster = new Roster(timeout, clock::nowNs);
    computer = new RemoteComputer(link, requests, roster, local, meters);
  }

  public CpiComputer computer() {
    return computer;
  }

  public ReportListener relay() {
    return new ReportRelay(link, meters);
  }

  /** Starts to connect, and does not wait for the broker. It must come before the first CPI. */
  @SuppressWarnings("FutureReturnValueIgnored") // Expiring cannot fail.
  public void start(Metrics metrics) {
    ticks.scheduleWithFixedDelay(requests::expire, TICK_MS, TICK_MS, TimeUnit.MILLISECONDS);
    meters.register(metrics);
    metrics.gauge(
        "nats.connected", "1 while there is a broker", () -> Math.min(1, link.maxPayload()));
    String help = "Workers that send heartbeats";
    metrics.gauge("nats.workers", help, () -> census().usable(), "state", "usable");
    metrics.gauge("nats.workers", help, () -> census().mismatched(), "state", "mismatched");
    link.start(
        new NatsLink.Listener() {
          @Override
          public void connected(Dispatcher dispatcher) {
            dispatcher.subscribe(requests.replySubjects(), requests::received);
            dispatcher.subscribe(Subjects.PRESENCE, ScaleOut.this::heard);
          }

          @Override
          public void lost() {
            roster.clear();
            requests.failAll();
          }

          @Override
          public void warn(String kind, String problem) {
            meters.warn(kind, problem);
          }
        });
  }

  /** Sends the last reports, and disconnects, in about a second at most. */
  @Override
  public void close() {
    ticks.shutdown();
    try {
      link.close();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Roster.Census census() {
    return roster.census(Builds.of(models.get()));
  }

  private void heard(Message message) {
    try {
      requireAtMost("its size", message.getData().length, MAX_PRESENCE_BYTES);
      Presence worker = Presence.parseFrom(message.getData());
      Build own = Builds.of(models.get());
      if (roster.heard(worker, own)) {
        meters.warn(
            "mismatch",
            "worker %s gets no work: it has %s, but this server has %s"
                .formatted(
                    worker.getWorker(), Builds.describe(worker.getBuild()), Builds.describe(own)));
      }
    } catch (InvalidProtocolBufferException | LimitException e) {
      meters.warn("heartbeat", "ignored a message that is no heartbeat on " + Subjects.PRESENCE);
    }
  }
}
