package rsfr.study;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;

/**
 * A recipe for scatterers off the grid, two resolution cells apart or more.
 *
 * @param count scatterers in each gate that has any
 * @param gateStep one gate in this many has scatterers
 * @param speedShare the fastest speed, as a share of the unambiguous one
 */
public record RandomScene(
    int count, int gateStep, double minSnrDb, double maxSnrDb, double speedShare) {
  private static final double SEPARATION_CELLS = 2;
  private static final double RANGE_SHARE = 0.45;

  /** A gate too small for its scatterers gets as many as this many tries can place. */
  private static final int MAX_TRIES = 10_000;

  /** Returns scatterers of 20 to 35 dB. */
  public static RandomScene of(int count, int gateStep) {
    return new RandomScene(count, gateStep, 20, 35, 0.9);
  }

  public RandomScene withSnrDb(double min, double max) {
    return new RandomScene(count, gateStep, min, max, speedShare);
  }

  public RandomScene withSpeedShare(double share) {
    return new RandomScene(count, gateStep, minSnrDb, maxSnrDb, share);
  }

  public List<PointTarget> draw(RadarWaveform waveform, SplittableRandom random) {
    List<PointTarget> targets = new ArrayList<>();
    int first = Math.min(gateStep, waveform.gateCount()) / 2;
    for (int gate = first; gate < waveform.gateCount(); gate += gateStep) {
      targets.addAll(drawGate(waveform, gate, random));
    }
    return targets;
  }

  private List<PointTarget> drawGate(RadarWaveform waveform, int gate, SplittableRandom random) {
    double widthM = Math.min(waveform.gateSpacingM(), waveform.rangeAmbiguityM());
    List<PointTarget> placed = new ArrayList<>();
    for (int tries = 0; placed.size() < count && tries < MAX_TRIES; tries++) {
      var target =
          new PointTarget(
              waveform.gateRangeM(gate) + random.nextDouble(-1, 1) * RANGE_SHARE * widthM,
              random.nextDouble(-1, 1) * speedShare * waveform.unambiguousSpeedMps(),
              minSnrDb + random.nextDouble() * (maxSnrDb - minSnrDb));
      if (placed.stream().allMatch(other -> areApart(waveform, target, other))) {
        placed.add(target);
      }
    }
    return placed;
  }

  private static boolean areApart(RadarWaveform waveform, PointTarget a, PointTarget b) {
    double apartM = Math.IEEEremainder(a.rangeM() - b.rangeM(), waveform.rangeAmbiguityM());
    double apartMps = a.velocityMps() - b.velocityMps();
    return Math.abs(apartM) >= SEPARATION_CELLS * waveform.rangeResolutionM()
        || Math.abs(apartMps) >= SEPARATION_CELLS * waveform.velocityResolutionMps();
  }
}
