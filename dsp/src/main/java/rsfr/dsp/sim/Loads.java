package rsfr.dsp.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.RadarWaveform;

/**
 * The scenes that speed is measured on. Each has one target for every 60 gates, which makes 8 on
 * {@code RadarWaveform.reference(480)}. The seed places them.
 */
public final class Loads {
  private static final int GATES_PER_TARGET = 60;

  private Loads() {}

  /** Returns targets of 5 scatterers, each of 20 to 35 dB at its own velocity, in white noise. */
  public static Scene reference(RadarWaveform waveform, long seed) {
    var random = new SplittableRandom(seed);
    List<PointTarget> points = new ArrayList<>();
    for (double centreM : centresM(waveform)) {
      for (int i = -2; i <= 2; i++) {
        double offsetM = (0.18 * i + random.nextDouble(-0.02, 0.02)) * depthM(waveform);
        double velocityMps = velocityMps(waveform, random);
        points.add(new PointTarget(centreM + offsetM, velocityMps, random.nextDouble(20, 35)));
      }
    }
    return Scene.EMPTY.withPoints(points);
  }

  /**
   * Returns bodies of 20 scatterers, each body of 30 to 40 dB, with wind-blown ground 30 dB up in
   * every gate and two carriers jammed at 12 dB.
   */
  public static Scene field(RadarWaveform waveform, long seed) {
    var random = new SplittableRandom(seed);
    List<Body> bodies = new ArrayList<>();
    for (double centreM : centresM(waveform)) {
      double snrDb = random.nextDouble(30, 40);
      double lengthM = depthM(waveform) * 2 / 3;
      bodies.add(Body.random(centreM, velocityMps(waveform, random), snrDb, lengthM, 20, random));
    }
    return Scene.EMPTY
        .withBodies(bodies)
        .plusClutter(Clutter.of(30).withVelocity(0, 0.2))
        .withJamming(2, 12);
  }

  private static List<Double> centresM(RadarWaveform waveform) {
    List<Double> centres = new ArrayList<>();
    int first = Math.min(GATES_PER_TARGET, waveform.gateCount()) / 2;
    for (int gate = first; gate < waveform.gateCount(); gate += GATES_PER_TARGET) {
      centres.add(waveform.gateRangeM(gate));
    }
    return centres;
  }

  private static double depthM(RadarWaveform waveform) {
    return Math.min(waveform.gateSpacingM(), waveform.rangeAmbiguityM());
  }

  /** Keeps clear of the ground's velocity and of the ambiguity. */
  private static double velocityMps(RadarWaveform waveform, SplittableRandom random) {
    double speedMps = random.nextDouble(0.15, 0.9) * waveform.unambiguousSpeedMps();
    return random.nextBoolean() ? speedMps : -speedMps;
  }
}
