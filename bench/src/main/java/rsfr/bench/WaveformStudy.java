package rsfr.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;
import rsfr.study.RandomScene;

/**
 * Prints hit rate, false detections and time for ways of stepping other than random hops. The
 * argument, if wanted, is the number of CPIs in each row.
 */
public final class WaveformStudy {
  private static final int DEFAULT_CPIS = 100;
  private static final Duration WARM_UP = Duration.ofSeconds(10);
  private static final Duration TIMING = Duration.ofSeconds(2);
  private static final RadarWaveform REFERENCE = RadarWaveform.reference(48);
  private static final int PULSES = REFERENCE.pulsesPerCpi();
  private static final int CARRIERS = REFERENCE.carrierCount();
  private static final int BURST_PULSES = 8;

  private static final RandomScene ANY_SPEED = RandomScene.of(1, 8).withSnrDb(25, 35);

  /** A carrier comes back only once in a sweep, so faster targets alias. */
  private static final RandomScene SLOW = ANY_SPEED.withSpeedShare(0.9 / CARRIERS);

  private static final RandomScene AT_REST = RandomScene.of(3, 1).withSpeedShare(0);

  /** Thirteen of the 151 places on a grid of 1 MHz. */
  private static final int[] UNEVEN = {0, 9, 17, 33, 41, 56, 68, 85, 94, 113, 122, 139, 150};

  /** Each pulse is early or late by up to this share of the pulse interval. */
  private static final double STAGGER = 0.25;

  private record Stepping(
      String name,
      RadarWaveform waveform,
      DetectorSettings settings,
      RandomScene targets,
      double stagger,
      Function<SplittableRandom, int[]> code) {}

  private WaveformStudy() {}

  public static void main(String[] args) {
    int cpiCount = KnownCpis.countIn(args, 0, DEFAULT_CPIS);
    System.out.printf(
        """
        %d CPIs in each row, one thread.

        | Waveform | Gates | Hit rate | False detections in a CPI | ms for a CPI |
        |---|---:|---:|---:|---:|
        """,
        cpiCount);
    List<Stepping> steppings = steppings();
    measure(steppings.get(0), cpiCount, WARM_UP);
    for (Stepping stepping : steppings) {
      System.out.printf(
          "| %s | %d | %s |%n",
          stepping.name(),
          stepping.waveform().gateCount(),
          measure(stepping, cpiCount, TIMING).figures(" | "));
    }
  }

  private static Scorecard measure(Stepping stepping, int cpiCount, Duration atLeast) {
    KnownCpis known = simulate(stepping, cpiCount);
    var detector = new Detector(stepping.waveform(), stepping.settings());
    return known.score(TimedSpots.of(detector, known.cpis(), atLeast));
  }

  private static List<Stepping> steppings() {
    DetectorSettings plain = DetectorSettings.DEFAULTS;
    DetectorSettings still = plain.withStaticScene(true);
    var fineGrid = new RadarWaveform(9e9, 1e6, 151, PULSES, 50e-6, 48, 150, 15);
    Function<SplittableRandom, int[]> hops =
        random -> new Simulator(REFERENCE, random.nextLong()).nextCode();
    return List.of(
        new Stepping("Random hops", REFERENCE, plain, ANY_SPEED, 0, hops),
        new Stepping("Random hops, staggered", REFERENCE, plain, ANY_SPEED, STAGGER, hops),
        new Stepping(
            "Four rising sweeps",
            REFERENCE,
            plain,
            SLOW,
            0,
            random -> code(PULSES, pulse -> pulse % CARRIERS)),
        new Stepping(
            "Four falling sweeps",
            REFERENCE,
            plain,
            SLOW,
            0,
            random -> code(PULSES, pulse -> CARRIERS - 1 - pulse % CARRIERS)),
        new Stepping("Bursts of 8 pulses", REFERENCE, plain, ANY_SPEED, 0, WaveformStudy::bursts),
        new Stepping(
            "13 uneven carriers",
            fineGrid,
            plain,
            ANY_SPEED,
            0,
            random -> code(PULSES, pulse -> UNEVEN[random.nextInt(UNEVEN.length)])),
        oneSweep("One sweep of 256 pulses", 256, plain),
        oneSweep("One sweep of 256 pulses, `static_scene`", 256, still),
        oneSweep("One sweep of 2,048 pulses, `static_scene`", 2048, still));
  }

  /** A network analyser's sweep: one gate, as deep as the range ambiguity. */
  private static Stepping oneSweep(String name, int pulses, DetectorSettings settings) {
    double stepHz = 4e9 / pulses;
    double depthM = RadarWaveform.SPEED_OF_LIGHT_MPS / (2 * stepHz);
    var waveform = new RadarWaveform(1e9, stepHz, pulses, pulses, 1e-3, 1, depthM / 2, depthM);
    return new Stepping(name, waveform, settings, AT_REST, 0, random -> code(pulses, p -> p));
  }

  private static int[] bursts(SplittableRandom random) {
    int[] carriers = random.ints(0, CARRIERS).distinct().limit(PULSES / BURST_PULSES).toArray();
    return code(PULSES, pulse -> carriers[pulse / BURST_PULSES]);
  }

  private static int[] code(int pulses, IntUnaryOperator carrierOfPulse) {
    return IntStream.range(0, pulses).map(carrierOfPulse).toArray();
  }

  private static KnownCpis simulate(Stepping stepping, int cpiCount) {
    RadarWaveform waveform = stepping.waveform();
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    List<Cpi> cpis = new ArrayList<>();
    List<Scene> scenes = new ArrayList<>();
    for (int i = 0; i < cpiCount; i++) {
      var cpi = new Cpi(waveform);
      for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
        double share = random.nextDouble(-1, 1) * stepping.stagger();
        cpi.setTimeOffsetS(pulse, share * waveform.pulseIntervalS());
      }
      Scene scene = Scene.EMPTY.withPoints(stepping.targets().draw(waveform, random));
      simulator.fill(cpi, stepping.code().apply(random), scene);
      cpis.add(cpi);
      scenes.add(scene);
    }
    return new KnownCpis(cpis, scenes);
  }
}
