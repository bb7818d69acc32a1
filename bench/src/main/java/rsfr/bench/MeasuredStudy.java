package rsfr.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import rsfr.bench.MeasuredSweeps.Sweeping;
import rsfr.dsp.Detection;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Findings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Simulator;

/**
 * Prints how the detector does on stepped-frequency feeds that are cut from public recordings. The
 * arguments are the folder that docs/accuracy.md describes and, if wanted, the number of CPIs.
 */
public final class MeasuredStudy {
  private static final int DEFAULT_CPIS = 200;

  /** A report sees the target if the reference is at least this strong there, against its peak. */
  private static final double SEEN_DB = -6;

  /** A scatterer is a ghost if the reference is weaker than this all around it. */
  private static final double GHOST_DB = -25;

  private static final Sweeping OPENRADAR = new Sweeping(77.4201e9, 24e6, 184e-6, 0);
  private static final Sweeping WALKER = new Sweeping(120.66235e9, 86.3e6, 15.77e-3, -0.5);
  private static final Sweeping AIRPLANE = new Sweeping(215.184e9, 25.63841e6, 500e-6, -0.5);

  private final int cpiCount;

  private MeasuredStudy(int cpiCount) {
    this.cpiCount = cpiCount;
  }

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    var study = new MeasuredStudy(KnownCpis.countIn(args, 1, DEFAULT_CPIS));
    System.out.printf(
        """
        %d CPIs in each row, each on a hop code of its own.

        | Recording | Carriers × gates | Seen | Seen, counting unresolved peaks \
        | Scatterers in a CPI | Ghosts in a CPI |
        |---|---|---:|---:|---:|---:|
        """,
        study.cpiCount);
    DetectorSettings plain = DetectorSettings.DEFAULTS;
    for (String frame : List.of("simple_frame_1", "doppler_example_1")) {
      Path file = folder.resolve("openradar").resolve(frame + ".npy");
      MeasuredSweeps sweeps = MeasuredSweeps.read(file, OPENRADAR).signedAndConjugated();
      study.print("77 GHz, `" + frame + "`", sweeps, 16, plain.withStaticClutterRemoved(true));
    }
    MeasuredSweeps walker = MeasuredSweeps.read(folder.resolve("walker/sweeps.npy"), WALKER);
    study.print("122 GHz, a walker", walker, 8, plain);
    MeasuredSweeps airplane = MeasuredSweeps.read(folder.resolve("airplane/sweeps.npy"), AIRPLANE);
    study.print("220 GHz, a model airplane", airplane, 20, plain);
  }

  private void print(String name, MeasuredSweeps sweeps, int carriers, DetectorSettings settings) {
    RadarWaveform waveform = sweeps.waveform(carriers);
    List<MatchedMap> maps =
        IntStream.range(0, Math.min(cpiCount, sweeps.stretchCount()))
            .mapToObj(i -> sweeps.referenceMap(i, waveform, settings.removesStaticClutter()))
            .toList();
    var detector = new Detector(waveform, settings);
    var codes = new Simulator(waveform, 1);
    double seen = 0;
    double noticed = 0;
    double scatterers = 0;
    double ghosts = 0;
    for (int i = 0; i < cpiCount; i++) {
      int stretch = i % maps.size();
      Findings findings = detector.search(sweeps.cut(stretch, waveform, codes.nextCode()));
      List<Double> found = levelsDb(findings.result().detections(), maps.get(stretch), waveform);
      List<Double> unresolved = levelsDb(findings.unresolved(), maps.get(stretch), waveform);
      seen += sees(found) ? 1 : 0;
      noticed += sees(found) || sees(unresolved) ? 1 : 0;
      scatterers += found.size();
      ghosts += (double) found.stream().filter(levelDb -> levelDb < GHOST_DB).count();
    }
    System.out.printf(
        Locale.ROOT,
        "| %s | %d × %d | %.2f | %.2f | %.1f | %.2f |%n",
        name,
        carriers,
        waveform.gateCount(),
        seen / cpiCount,
        noticed / cpiCount,
        scatterers / cpiCount,
        ghosts / cpiCount);
  }

  private static boolean sees(List<Double> levelsDb) {
    return levelsDb.stream().anyMatch(levelDb -> levelDb > SEEN_DB);
  }

  /** Returns the map's highest level within one resolution cell of each, against its peak. */
  private static List<Double> levelsDb(List<Detection> found, MatchedMap map, RadarWaveform radar) {
    double peak = map.peakPower();
    return Spot.of(found).stream()
        .map(at -> map.peakPowerNear(at, radar.rangeResolutionM(), radar.velocityResolutionMps()))
        .map(power -> 10 * Math.log10(power / peak))
        .toList();
  }
}
