package rsfr.bench;

import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.study.GateGains;
import rsfr.study.RandomScene;
import rsfr.study.Tally;
import rsfr.study.Tally.Hit;

/** Prints the detector's hit rate and errors against SNR, and its false-alarm rate. */
public final class AccuracyStudy {
  private static final int GATES = 48;
  private static final int SCATTERERS = 3000;
  private static final int EXPECTED_ALARMS = 300;

  private interface NoiseProfile {
    double levelDb(int gate, SplittableRandom random);
  }

  private AccuracyStudy() {}

  public static void main(String[] args) {
    System.out.println(
        "| SNR, dB | Hit rate | In a lone gate | Range error / bound | Velocity error / bound"
            + " | Range error / reported | SNR bias, dB |\n|---|---|---|---|---|---|---|");
    for (double snrDb : new double[] {13, 15, 17, 20, 50}) {
      printErrors(snrDb);
    }
    System.out.println("\n| Noise | Requested | Measured / requested |\n|---|---|---|");
    printAlarms("Even", GATES, 1e-2, (gate, random) -> 0);
    printAlarms("Even", GATES, 1e-4, (gate, random) -> 0);
    printAlarms("A lone gate", 1, 1e-2, (gate, random) -> 0);
    printAlarms("Falling by 20 dB", GATES, 1e-3, (gate, random) -> -20.0 * gate / GATES);
    printAlarms(
        "Each gate its own, within 12 dB", GATES, 1e-3, (g, random) -> random.nextDouble(12));
    printAlarms("Every eighth gate 1.5 dB up", GATES, 1e-4, (gate, r) -> gate % 8 == 0 ? 1.5 : 0);
  }

  private static void printErrors(double snrDb) {
    RadarWaveform waveform = RadarWaveform.reference(GATES);
    Tally tally = tally(waveform, snrDb);
    // The Cramér-Rao bound for a phase that runs evenly through one cycle in a resolution cell.
    double boundCells = Math.sqrt(6 / Math.pow(10, snrDb / 10)) / (2 * Math.PI);
    System.out.printf(
        Locale.ROOT,
        "| %.0f | %.3f | %.3f | %.2f | %.2f | %.2f | %+.2f |%n",
        snrDb,
        tally.hitRate(),
        tally(RadarWaveform.reference(1), snrDb).hitRate(),
        tally.rms(Hit::rangeErrorM) / waveform.rangeResolutionM() / boundCells,
        tally.rms(Hit::velocityErrorMps) / waveform.velocityResolutionMps() / boundCells,
        tally.rms(hit -> hit.rangeErrorM() / hit.found().rangeStdM()),
        tally.mean(hit -> hit.found().snrDb() - snrDb));
  }

  private static Tally tally(RadarWaveform waveform, double snrDb) {
    var detector = new Detector(waveform, DetectorSettings.DEFAULTS);
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    var tally = new Tally(waveform);
    for (int drawn = 0; drawn < SCATTERERS; ) {
      List<PointTarget> truth = RandomScene.of(1, 8).withSnrDb(snrDb, snrDb).draw(waveform, random);
      tally.add(truth, detector.detect(simulator.next(truth)).detections());
      drawn += truth.size();
    }
    return tally;
  }

  private static void printAlarms(String name, int gates, double rate, NoiseProfile noise) {
    RadarWaveform waveform = RadarWaveform.reference(gates);
    var detector = new Detector(waveform, DetectorSettings.DEFAULTS.withFalseAlarmRate(rate));
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    long cpis = Math.round(EXPECTED_ALARMS / rate / gates);
    int alarms = 0;
    for (long i = 0; i < cpis; i++) {
      Cpi cpi = simulator.next(List.of());
      GateGains.apply(cpi, gate -> Math.pow(10, noise.levelDb(gate, random) / 20));
      alarms += detector.detect(cpi).detections().size();
    }
    System.out.printf(
        Locale.ROOT, "| %s | %.0e | %.2f |%n", name, rate, alarms / (rate * cpis * gates));
  }
}
