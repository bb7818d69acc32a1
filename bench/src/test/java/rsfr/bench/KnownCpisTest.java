package rsfr.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.Body;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;

class KnownCpisTest {
  /** Half a cell is 0.47 m and 2.6 m/s. */
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(8);

  private static final Scene SCENE =
      Scene.EMPTY
          .withPoints(List.of(new PointTarget(160, 50, 20)))
          .withBodies(List.of(Body.random(210, -80, 30, 10, 20, new SplittableRandom(1))));

  @Test
  void manyDetectionsAlongABodyAreOneHit() {
    assertThat(score(new Spot(204.6, -80), new Spot(210, -82), new Spot(215.4, -78)))
        .isEqualTo(new Scorecard(2, 1, 0, 1, 0));
  }

  @Test
  void aDetectionMoreThanHalfACellAwayIsFalse() {
    assertThat(score(new Spot(160.5, 50), new Spot(160, 53), new Spot(215.5, -80)))
        .isEqualTo(new Scorecard(2, 0, 3, 1, 0));
  }

  private static Scorecard score(Spot... spots) {
    return KnownCpis.simulate(WAVEFORM, 1, index -> SCENE)
        .score(new TimedSpots(List.of(List.of(spots)), 0));
  }
}
