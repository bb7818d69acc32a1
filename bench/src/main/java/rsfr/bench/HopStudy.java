package rsfr.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rsfr.cli.Main;
import rsfr.cli.bench.ServiceTrial;
import rsfr.cli.bench.ServiceTrial.Latency;
import rsfr.client.Endpoint;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Loads;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.OpenFeed;
import rsfr.v1.SampleFormat;

/**
 * Plays the reference load in real time through a server alone, and then through a server, a broker
 * and a worker. From the difference it calculates what many radars need. The one argument is the
 * path of nats-server.
 */
public final class HopStudy {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(480);
  private static final Duration SETTLE = Duration.ofSeconds(15);
  private static final Duration MEASURE = Duration.ofSeconds(15);
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** Queues, and so latencies, grow quickly on cores that are busier than this. */
  private static final double UTILISATION = 0.7;

  /** What one radar costs. The cores are those of each process, in the order given. */
  private record Cost(Latency latency, List<Double> cores, double taskBytesPerS, double remote) {}

  private HopStudy() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Cost alone;
    try (var server = Child.rsfr("serve", "--port=0", "--http-port=0")) {
      alone = measure(server, List.of(server));
    }
    try (var broker = new Child(List.of(args[0], "-a", "127.0.0.1", "-p", "-1"))) {
      String nats = "--nats=nats://" + broker.logged("client connections on (\\S+)");
      try (var worker = Child.rsfr("worker", nats)) {
        worker.logged("(connected) to NATS");
        try (var server = Child.rsfr("serve", "--port=0", "--http-port=0", nats)) {
          print(alone, measure(server, List.of(server, broker, worker)));
        }
      }
    }
  }

  private static Cost measure(Child server, List<Child> processes)
      throws IOException, InterruptedException {
    int port = Integer.parseInt(server.logged("ready on 127\\.0\\.0\\.1:(\\d+)"));
    URI metrics = URI.create(server.logged("(http://127\\.0\\.0\\.1:\\d+)") + "/metrics");
    OpenFeed request =
        OpenFeed.newBuilder()
            .setFeed("reference")
            .setWaveform(FeedSpec.toWire(WAVEFORM))
            .setSampleFormat(SampleFormat.SAMPLE_FORMAT_CI16_LE)
            .build();
    var trial =
        new ServiceTrial(
            Endpoint.of("127.0.0.1", port), request, seed -> Loads.reference(WAVEFORM, seed));
    trial.latency(WAVEFORM.cpiDurationS(), SETTLE);

    String before = scrape(metrics);
    List<Double> cpuBeforeS = processes.stream().map(Child::cpuS).toList();
    Latency latency = trial.latency(WAVEFORM.cpiDurationS(), MEASURE);
    List<Double> cpuAfterS = processes.stream().map(Child::cpuS).toList();
    String after = scrape(metrics);

    double signalS = growth("cpis", before, after) * WAVEFORM.cpiDurationS();
    List<Double> cores = new ArrayList<>();
    for (int i = 0; i < processes.size(); i++) {
      cores.add((cpuAfterS.get(i) - cpuBeforeS.get(i)) / signalS);
    }
    double remote = growth("nats_remote_blocks", before, after);
    double share = remote / Math.max(1, remote + growth("nats_local_blocks", before, after));
    return new Cost(latency, cores, growth("nats_task_bytes", before, after) / signalS, share);
  }

  private static void print(Cost alone, Cost hop) {
    List<Double> cores = hop.cores();
    double hopMs = (hop.latency().medianS() - alone.latency().medianS()) * 1e3;
    double hopCores = cores.get(0) + cores.get(1) + cores.get(2) - alone.cores().get(0);
    System.out.printf(
        Locale.ROOT,
        """
        Measured: one reference radar in real time, on loopback, for %d s

        | | Median latency | 99th percentile | Server cores | Broker cores | Worker cores |
        |---|---|---|---|---|---|
        | One process | %.2f ms | %.2f ms | %.2f | | |
        | Through NATS | %.2f ms | %.2f ms | %.2f | %.2f | %.2f |

        The hop adds %.2f ms to the median, and %.2f cores. The worker did %.1f%% of the search.

        Calculated, not measured: those costs times the radars, on cores that are %.0f%% busy

        | Radars | Cores without NATS | Server cores | Broker cores | Worker cores | Tasks, Gbit/s |
        |---|---|---|---|---|---|
        """,
        MEASURE.toSeconds(),
        alone.latency().medianS() * 1e3,
        alone.latency().p99S() * 1e3,
        alone.cores().get(0),
        hop.latency().medianS() * 1e3,
        hop.latency().p99S() * 1e3,
        cores.get(0),
        cores.get(1),
        cores.get(2),
        hopMs,
        hopCores,
        100 * hop.remote(),
        100 * UTILISATION);
    for (int radars : new int[] {10, 100}) {
      System.out.printf(
          Locale.ROOT,
          "| %d | %d | %d | %d | %d | %.1f |%n",
          radars,
          coresFor(radars, alone.cores().get(0)),
          coresFor(radars, cores.get(0)),
          coresFor(radars, cores.get(1)),
          coresFor(radars, cores.get(2)),
          radars * hop.taskBytesPerS() * Byte.SIZE / 1e9);
    }
  }

  private static int coresFor(int radars, double coresEach) {
    return (int) Math.ceil(radars * coresEach / UTILISATION);
  }

  private static String scrape(URI metrics) throws IOException {
    try (InputStream in = metrics.toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static double growth(String counter, String before, String after) {
    return total(counter, after) - total(counter, before);
  }

  private static double total(String counter, String scrape) {
    return scrape
        .lines()
        .filter(line -> line.startsWith("rsfr_" + counter + "_total"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** A process whose log is kept in a file. */
  private static final class Child implements AutoCloseable {
    private final Path log = Files.createTempFile("rsfr-hop", ".log");
    private final Process process;

    Child(List<String> command) throws IOException {
      process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    }

    /** Runs a command with this JVM's flags and class path. */
    static Child rsfr(String... arguments) throws IOException {
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
      command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
      command.addAll(List.of(arguments));
      return new Child(command);
    }

    /** Waits until the log matches, and returns the match's first group. */
    String logged(String regex) throws IOException, InterruptedException {
      Matcher matcher = Pattern.compile(regex).matcher("");
      long startNs = System.nanoTime();
      while (!matcher.reset(Files.readString(log)).find()) {
        if (!process.isAlive() || System.nanoTime() - startNs > PATIENCE.toNanos()) {
          throw new IOException("a process did not get ready:\n" + Files.readString(log));
        }
        Thread.sleep(50);
      }
      return matcher.group(1);
    }

    double cpuS() {
      return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
    }

    @Override
    public void close() throws IOException {
      process.destroy();
      process.onExit().join();
      Files.delete(log);
    }
  }
}
