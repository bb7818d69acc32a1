package rsfr.bench;

import static rsfr.bench.CfarPeer.LOOSE_GUARD;
import static rsfr.bench.CfarPeer.STRICT_GUARD;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import rsfr.bench.CfarPeer.Tuning;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Loads;

/**
 * Runs the detector and a matched filter with CFAR in C over the same CPIs, each on one thread. The
 * arguments are the C program and, if wanted, the number of CPIs in each load.
 */
public final class CfarComparison {
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(480);
  private static final int DEFAULT_CPIS = 100;
  private static final Duration TIMING = Duration.ofSeconds(15);

  private final CfarPeer peer;

  private CfarComparison(CfarPeer peer) {
    this.peer = peer;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    var comparison = new CfarComparison(new CfarPeer(Path.of(args[0])));
    int cpiCount = KnownCpis.countIn(args, 1, DEFAULT_CPIS);
    System.out.printf(
        """
        %d CPIs of 480 gates in each load, one thread. A target is a scatterer in the reference
        load, and a whole body in the field load. A false detection lies on no target.

        | Load | Detector | Targets hit | False detections a CPI | ms a CPI |
        |---|---|---:|---:|---:|
        """,
        cpiCount);
    comparison.compare(
        "reference",
        KnownCpis.simulate(WAVEFORM, cpiCount, seed -> Loads.reference(WAVEFORM, seed)),
        DetectorSettings.DEFAULTS,
        new Tuning(2, 0, STRICT_GUARD),
        new Tuning(2, 0, LOOSE_GUARD),
        new Tuning(2, 0, 0),
        new Tuning(1, 0, STRICT_GUARD));
    comparison.compare(
        "field",
        KnownCpis.simulate(WAVEFORM, cpiCount, seed -> Loads.field(WAVEFORM, seed)),
        DetectorSettings.DEFAULTS.withStaticClutterRemoved(true),
        new Tuning(2, 1, STRICT_GUARD),
        new Tuning(2, 1, LOOSE_GUARD),
        new Tuning(2, 2, STRICT_GUARD),
        new Tuning(2, 2, LOOSE_GUARD),
        new Tuning(1, 1, STRICT_GUARD));
  }

  private void compare(String load, KnownCpis known, DetectorSettings ours, Tuning... theirs)
      throws IOException, InterruptedException {
    var detector = new Detector(WAVEFORM, ours);
    print(load, "rsfr", known.score(TimedSpots.of(detector, known.cpis(), TIMING)));
    for (Tuning tuning : theirs) {
      TimedSpots found = peer.run(known.cpis(), ours.falseAlarmRate(), tuning);
      print(load, tuning.label(), known.score(found));
    }
  }

  private static void print(String load, String detector, Scorecard score) {
    System.out.println("| " + load + " | " + detector + " | " + score.figures(" | ") + " |");
  }
}
