package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static rsfr.server.Rig.eventually;

import io.micrometer.core.instrument.Counter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import rsfr.server.internal.monitor.Incident;
import rsfr.server.internal.nats.RemoteWorker;

/** A broker, a server and workers for one test. */
final class Cluster implements AutoCloseable {
  final Rig rig = new Rig();
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();

  /** A test shortens it only if it is about it. */
  Duration timeout = Rig.NEVER;

  /** A worker in a JVM of its own, which lives until its input ends. */
  public static void main(String[] args) throws IOException {
    RemoteWorker worker =
        RemoteWorker.start(NatsLogin.of(args[0]).forWorker(), null, 1, Duration.ZERO);
    System.in.readAllBytes();
    worker.close();
  }

  <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  NatsBroker broker(Path directory, String settings) throws IOException {
    return own(new NatsBroker(directory, settings));
  }

  RsfrServer serve(NatsLogin access) throws IOException {
    return serve(access, UnaryOperator.identity());
  }

  RsfrServer serve(NatsLogin access, UnaryOperator<ServerConfig.Builder> changes)
      throws IOException {
    return rig.start(
        config ->
            changes.apply(
                access
                    .applyTo(config)
                    .workers(2)
                    .computer(UnaryOperator.identity())
                    .natsTimeout(timeout)));
  }

  RemoteWorker worker(NatsLogin access, Path model) throws IOException {
    return own(RemoteWorker.start(access.forWorker(), model, 1, Duration.ZERO));
  }

  /** Starts a server and one worker, and waits until they have found each other. */
  void serveWithWorker(NatsLogin access) throws IOException {
    serve(access);
    worker(access, null);
    awaitWorkers("usable", 1);
  }

  Process workerProcess(NatsBroker broker) throws IOException {
    return workerProcess(broker.url(), "--add-modules=jdk.incubator.vector");
  }

  Process workerProcess(String url, String jvmFlag) throws IOException {
    Path log = Files.createTempFile(Path.of("target"), "worker", ".log");
    Process process =
        SmallHeapJvm.running(Cluster.class, List.of(jvmFlag), List.of(url))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    own(() -> NatsBroker.kill(process));
    return process;
  }

  double workers() {
    return gauge("workers", "state", "usable") + gauge("workers", "state", "mismatched");
  }

  void awaitWorkers(String state, int count) {
    eventually(() -> assertThat(gauge("workers", "state", state)).isEqualTo(count));
  }

  void awaitConnected(boolean connected) {
    eventually(() -> assertThat(gauge("connected")).isEqualTo(connected ? 1 : 0));
  }

  void awaitIncident(String words) {
    eventually(() -> assertThat(incidents()).anyMatch(message -> message.contains(words)));
  }

  List<String> incidents() {
    return rig.monitor().incidents().stream().map(Incident::message).toList();
  }

  long count(String name, String... tags) {
    return (long)
        rig.monitor().registry().get("rsfr.nats." + name).tags(tags).counters().stream()
            .mapToDouble(Counter::count)
            .sum();
  }

  long tasks(String result) {
    return count("tasks", "result", result);
  }

  @Override
  public void close() throws IOException {
    try (rig) {
      while (!parts.isEmpty()) {
        parts.pop().close();
      }
    } catch (Exception e) {
      throw new IOException(e);
    }
  }

  private double gauge(String name, String... tags) {
    return rig.monitor().registry().get("rsfr.nats." + name).tags(tags).gauge().value();
  }
}
