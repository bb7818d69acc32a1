package rsfr.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detection;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Loads;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;

/**
 * Runs the detector and a matched filter with CFAR in C over the same CPIs, each on one thread. The
 * arguments are the C program and, if wanted, the number of CPIs in each load.
 */
public final class CfarComparison {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(480);
  private static final int DEFAULT_CPIS = 100;
  private static final int ROUNDS = 9;
  private static final Duration WARM_UP = Duration.ofSeconds(10);

  /** The peer's guards: one that lets next to no sidelobe through, and one that finds more. */
  private static final int STRICT_GUARD = 10;

  private static final int LOOSE_GUARD = 7;

  /** The arguments of cfar_peer.c. */
  private record PeerSettings(int oversampling, int clutterTerms, int sidelobeGuard) {
    String label() {
      return "C, %dx grid, guard %d%s"
          .formatted(
              oversampling,
              sidelobeGuard,
              List.of("", ", mean cancelled", ", mean and slope cancelled").get(clutterTerms));
    }
  }

  private record Found(int cpi, double rangeM, double velocityMps) {}

  private record Timed(double microsPerCpi, List<Found> found) {}

  /** A point or a body. A detection within half a resolution cell of it belongs to it. */
  private record Extent(double nearM, double farM, double velocityMps) {
    static Extent of(List<PointTarget> parts) {
      DoubleSummaryStatistics rangesM =
          parts.stream().mapToDouble(PointTarget::rangeM).summaryStatistics();
      return new Extent(rangesM.getMin(), rangesM.getMax(), parts.get(0).velocityMps());
    }

    boolean holds(Found found) {
      return Math.max(nearM - found.rangeM(), found.rangeM() - farM)
              <= WAVEFORM.rangeResolutionM() / 2
          && Math.abs(found.velocityMps() - velocityMps) <= WAVEFORM.velocityResolutionMps() / 2;
    }
  }

  private final Path peer;
  private final List<Cpi> cpis;
  private final List<List<Extent>> truth;

  private CfarComparison(Path peer, int cpiCount, LongFunction<Scene> load) {
    this.peer = peer;
    List<Scene> scenes = LongStream.range(0, cpiCount).mapToObj(load).toList();
    var simulator = new Simulator(WAVEFORM, 1);
    cpis = scenes.stream().map(simulator::next).toList();
    truth = scenes.stream().map(CfarComparison::targetsOf).toList();
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Path peer = Path.of(args[0]);
    int cpiCount = args.length > 1 ? Integer.parseInt(args[1]) : DEFAULT_CPIS;
    if (cpiCount < 1) {
      throw new IllegalArgumentException("the number of CPIs must be 1 or more");
    }
    System.out.printf(
        """
        %d CPIs of 480 gates in each load, one thread. A target is a scatterer in the reference
        load, and a whole body in the field load. A false detection lies on no target.

        | Load | Detector | ms a CPI | Targets hit | False detections a CPI |
        |---|---|---:|---:|---:|
        """,
        cpiCount);
    new CfarComparison(peer, cpiCount, seed -> Loads.reference(WAVEFORM, seed))
        .compare(
            "reference",
            DetectorSettings.DEFAULTS,
            new PeerSettings(2, 0, STRICT_GUARD),
            new PeerSettings(2, 0, LOOSE_GUARD),
            new PeerSettings(2, 0, 0),
            new PeerSettings(1, 0, STRICT_GUARD));
    new CfarComparison(peer, cpiCount, seed -> Loads.field(WAVEFORM, seed))
        .compare(
            "field",
            DetectorSettings.DEFAULTS.withStaticClutterRemoved(true),
            new PeerSettings(2, 1, STRICT_GUARD),
            new PeerSettings(2, 1, LOOSE_GUARD),
            new PeerSettings(2, 2, STRICT_GUARD),
            new PeerSettings(2, 2, LOOSE_GUARD),
            new PeerSettings(1, 1, STRICT_GUARD));
  }

  private void compare(String load, DetectorSettings ours, PeerSettings... theirs)
      throws IOException, InterruptedException {
    print(load, "rsfr", runDetector(ours));
    Path workload = peer.resolveSibling("cfar-workload.bin");
    Files.write(workload, encode(ours.falseAlarmRate()));
    for (PeerSettings settings : theirs) {
      print(load, settings.label(), runPeer(workload, settings));
    }
    Files.delete(workload);
  }

  private Timed runDetector(DetectorSettings settings) {
    var detector = new Detector(WAVEFORM, settings);
    List<Found> found = new ArrayList<>();
    long warmNs = System.nanoTime() + WARM_UP.toNanos();
    for (int i = 0; i < cpis.size(); i++) {
      for (Detection detection : detector.detect(cpis.get(i)).detections()) {
        found.add(new Found(i, detection.rangeM(), detection.velocityMps()));
      }
    }
    while (System.nanoTime() - warmNs < 0) {
      cpis.forEach(detector::detect);
    }
    double[] roundsUs = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      long startNs = System.nanoTime();
      cpis.forEach(detector::detect);
      roundsUs[round] = (double) (System.nanoTime() - startNs) / 1e3 / cpis.size();
    }
    Arrays.sort(roundsUs);
    return new Timed(roundsUs[ROUNDS / 2], found);
  }

  private Timed runPeer(Path workload, PeerSettings settings)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                peer.toString(),
                workload.toString(),
                Integer.toString(settings.oversampling()),
                Integer.toString(settings.clutterTerms()),
                Integer.toString(settings.sidelobeGuard()))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    List<String> lines =
        new String(process.getInputStream().readAllBytes(), US_ASCII).lines().toList();
    if (process.waitFor() != 0) {
      throw new IOException("the peer failed");
    }
    return new Timed(
        Double.parseDouble(lines.get(0)),
        lines.stream()
            .skip(1)
            .map(line -> line.split(" ", -1))
            .map(
                f ->
                    new Found(
                        Integer.parseInt(f[0]), Double.parseDouble(f[1]), Double.parseDouble(f[2])))
            .toList());
  }

  private void print(String load, String detector, Timed run) {
    long hits =
        IntStream.range(0, cpis.size())
            .mapToLong(
                cpi -> {
                  List<Found> own = run.found().stream().filter(f -> f.cpi() == cpi).toList();
                  return truth.get(cpi).stream()
                      .filter(t -> own.stream().anyMatch(t::holds))
                      .count();
                })
            .sum();
    long strays =
        run.found().stream()
            .filter(found -> truth.get(found.cpi()).stream().noneMatch(t -> t.holds(found)))
            .count();
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %.2f | %.3f | %.2f |%n",
        load,
        detector,
        run.microsPerCpi() / 1e3,
        (double) hits / truth.stream().mapToInt(List::size).sum(),
        (double) strays / cpis.size());
  }

  /** Lays the CPIs out as the peer's structs. */
  private byte[] encode(double falseAlarmRate) {
    int pulses = WAVEFORM.pulsesPerCpi();
    int bytesPerCpi = pulses * (Integer.BYTES + 2 * Float.BYTES * WAVEFORM.gateCount());
    int headerBytes = 6 * Double.BYTES + 4 * Integer.BYTES;
    ByteBuffer out =
        ByteBuffer.allocate(headerBytes + Math.multiplyExact(cpis.size(), bytesPerCpi))
            .order(ByteOrder.nativeOrder());
    out.putDouble(WAVEFORM.baseFrequencyHz()).putDouble(WAVEFORM.frequencyStepHz());
    out.putDouble(WAVEFORM.pulseIntervalS()).putDouble(WAVEFORM.firstGateRangeM());
    out.putDouble(WAVEFORM.gateSpacingM()).putDouble(falseAlarmRate);
    out.putInt(WAVEFORM.carrierCount()).putInt(pulses);
    out.putInt(WAVEFORM.gateCount()).putInt(cpis.size());
    for (Cpi cpi : cpis) {
      IntStream.range(0, pulses).forEach(pulse -> out.putInt(cpi.carrier(pulse)));
      for (int pulse = 0; pulse < pulses; pulse++) {
        for (float part : cpi.samples(pulse)) {
          out.putFloat(part);
        }
      }
    }
    return out.array();
  }

  private static List<Extent> targetsOf(Scene scene) {
    return Stream.concat(
            scene.points().stream().map(point -> Extent.of(List.of(point))),
            scene.bodies().stream().map(body -> Extent.of(body.scatterers())))
        .toList();
  }
}
