package rsfr.dsp.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detection;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Findings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;

/**
 * Feeds a tracker from a statistical model of a detector, which is far quicker than the real one.
 * Peaks err by the Cramér-Rao bound, noise adds faint ones, and an echo shows in both gates around
 * it. The weaker of those two copies is dropped only if both are detected.
 */
final class Sky {
  private static final double FAINT_POWER = 12.5;
  private static final double DETECTION_POWER = 24;

  /** The tracker's state after one CPI. */
  record Moment(double timeS, List<Detection> detections, TrackUpdate update) {
    List<TrackEstimate> tracks() {
      return update.tracks();
    }

    /** Returns the only track, and fails if there are more or none. */
    TrackEstimate track() {
      if (tracks().size() != 1) {
        throw new AssertionError("at " + timeS + " s the tracks are " + tracks());
      }
      return tracks().get(0);
    }
  }

  private final RadarWaveform waveform;
  private final SplittableRandom random;
  private final Tracker tracker;
  private double stepS;
  private double timeS;

  Sky(long seed) {
    this(RadarWaveform.reference(100), DetectorSettings.DEFAULTS, seed);
  }

  Sky(RadarWaveform waveform, DetectorSettings settings, long seed) {
    this.waveform = waveform;
    this.random = new SplittableRandom(seed);
    this.tracker = new Tracker(waveform, settings.withFaintRate(Tracker.FAINT_RATE));
    this.stepS = waveform.cpiDurationS();
  }

  SplittableRandom random() {
    return random;
  }

  Sky lookingEvery(double seconds) {
    stepS = seconds;
    return this;
  }

  void skip(double seconds) {
    timeS += seconds;
  }

  /** Watches until a time. The scene gives the scatterers at each instant. */
  List<Moment> watchUntil(double endS, DoubleFunction<List<PointTarget>> scene) {
    List<Moment> moments = new ArrayList<>();
    for (; timeS < endS; timeS += stepS) {
      Findings findings = detect(scene.apply(timeS));
      moments.add(
          new Moment(timeS, findings.result().detections(), tracker.update(timeS, findings)));
    }
    return moments;
  }

  private Findings detect(List<PointTarget> scatterers) {
    List<Detection> detections = new ArrayList<>();
    List<Detection> faint = new ArrayList<>();
    for (PointTarget scatterer : scatterers) {
      List<Detection> copies = copies(scatterer);
      copies.stream().filter(Sky::isDetected).limit(1).forEach(detections::add);
      copies.stream().filter(copy -> !isDetected(copy)).forEach(faint::add);
    }
    for (int gate = 0; gate < waveform.gateCount(); gate++) {
      if (random.nextDouble() < Tracker.FAINT_RATE) {
        double rangeM = random.nextDouble(waveform.rangeAmbiguityM());
        double velocityMps = random.nextDouble(-1, 1) * waveform.unambiguousSpeedMps();
        faint.add(peak(gate, rangeM, velocityMps, FAINT_POWER + random.nextExponential()));
      }
    }
    detections.sort(Comparator.comparingDouble(Detection::snrDb).reversed());
    return Findings.of(new CpiResult(detections, 64, 0, 0, "sky")).withFaint(faint);
  }

  /** Returns its peaks, strongest first. */
  private List<Detection> copies(PointTarget scatterer) {
    List<Detection> copies = new ArrayList<>();
    double place = (scatterer.rangeM() - waveform.firstGateRangeM()) / waveform.gateSpacingM();
    for (int gate = (int) Math.floor(place); gate < place + 1; gate++) {
      double away = Math.PI * (gate - place);
      double amplitude = (away == 0 ? 1 : Math.sin(away) / away) * scatterer.amplitude(1);
      double power =
          Math.pow(amplitude + random.nextGaussian() / Math.sqrt(2), 2)
              + Math.pow(random.nextGaussian(), 2) / 2;
      if (power > FAINT_POWER && gate >= 0 && gate < waveform.gateCount()) {
        double stdCells = stdCells(amplitude * Math.sqrt(power));
        copies.add(
            peak(
                gate,
                random.nextGaussian(scatterer.rangeM(), stdCells * waveform.rangeResolutionM()),
                random.nextGaussian(
                    scatterer.velocityMps(), stdCells * waveform.velocityResolutionMps()),
                power));
      }
    }
    copies.sort(Comparator.comparingDouble(Detection::snrDb).reversed());
    return copies;
  }

  private Detection peak(int gate, double rangeM, double velocityMps, double power) {
    double centreM = waveform.gateRangeM(gate);
    return new Detection(
        centreM + Math.IEEEremainder(rangeM - centreM, waveform.rangeAmbiguityM()),
        velocityMps,
        Math.sqrt(power / waveform.pulsesPerCpi()),
        10 * Math.log10(power),
        gate,
        stdCells(power) * waveform.rangeResolutionM(),
        stdCells(power) * waveform.velocityResolutionMps());
  }

  private static double stdCells(double power) {
    return Math.sqrt(6 / power) / (2 * Math.PI);
  }

  private static boolean isDetected(Detection peak) {
    return peak.snrDb() > 10 * Math.log10(DETECTION_POWER);
  }
}
