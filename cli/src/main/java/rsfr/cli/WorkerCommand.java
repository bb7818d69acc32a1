package rsfr.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import rsfr.server.internal.nats.NatsAccess;
import rsfr.server.internal.nats.RemoteWorker;

@Command(
    name = "worker",
    description = {
      "Compute for servers that run with --nats.",
      "It keeps trying to reach the broker. On SIGTERM or Ctrl-C it answers the tasks that it has"
          + " taken, and exits."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  rsfr worker --nats nats://127.0.0.1:4222",
      "  rsfr worker --nats tls://broker.example --nats-creds worker.creds"
    })
final class WorkerCommand implements Callable<Integer> {
  @Mixin NatsOptions nats = new NatsOptions();

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description = "The server's model, reloaded when it changes (default: the built-in one).")
  @Nullable Path model;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads that compute (default: one for each processor).")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--warm-up-seconds",
      paramLabel = "N",
      description = "The longest warm-up before the worker takes tasks; 0 skips it (default: 8).")
  int warmUpSeconds = 8;

  @Override
  public Integer call() throws IOException, InterruptedException {
    NatsAccess access =
        nats.access().orElseThrow(() -> new IllegalArgumentException("a worker needs --nats URL"));
    Duration warmUp = Duration.ofSeconds(warmUpSeconds);
    return Daemon.runUntilStopped(() -> RemoteWorker.start(access, model, threads, warmUp)::close);
  }
}
