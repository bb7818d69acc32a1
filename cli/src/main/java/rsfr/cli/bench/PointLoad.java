package rsfr.cli.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Loads;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;

/**
 * The scatterers of {@link Loads#reference}, at another density.
 *
 * @param gateStep one gate in this many holds a target
 * @param scatterers how many each target has
 */
public record PointLoad(int gateStep, int scatterers) {
  /** The density of the reference load itself. */
  public static final PointLoad REFERENCE = new PointLoad(60, 5);

  public Scene draw(RadarWaveform waveform, long seed) {
    if (equals(REFERENCE)) {
      return Loads.reference(waveform, seed);
    }
    var seeds = new SplittableRandom(seed);
    List<PointTarget> points = new ArrayList<>();
    int first = Math.min(gateStep, waveform.gateCount()) / 2;
    for (int gate = first; gate < waveform.gateCount(); gate += gateStep) {
      RadarWaveform alone = gateAlone(waveform, gate);
      seeds
          .longs(scatterers)
          .boxed()
          .flatMap(each -> Loads.reference(alone, each).points().stream())
          .limit(scatterers)
          .forEach(points::add);
    }
    return Scene.EMPTY.withPoints(points);
  }

  private static RadarWaveform gateAlone(RadarWaveform waveform, int gate) {
    return new RadarWaveform(
        waveform.baseFrequencyHz(),
        waveform.frequencyStepHz(),
        waveform.carrierCount(),
        waveform.pulsesPerCpi(),
        waveform.pulseIntervalS(),
        1,
        waveform.gateRangeM(gate),
        waveform.gateSpacingM());
  }
}
