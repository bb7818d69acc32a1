package rsfr.dsp;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.study.RandomScene;
import rsfr.study.Tally;

/** Runs a detector over seeded random scenes. */
final class Trial {
  private final RadarWaveform waveform;
  private DetectorSettings settings = DetectorSettings.DEFAULTS;
  private BiConsumer<Cpi, SplittableRandom> change = (cpi, random) -> {};

  Trial(RadarWaveform waveform) {
    this.waveform = waveform;
  }

  static Trial reference() {
    return new Trial(RadarWaveform.reference(48));
  }

  Trial with(DetectorSettings settings) {
    this.settings = settings;
    return this;
  }

  /** Alters each CPI before the detector sees it. */
  Trial changing(BiConsumer<Cpi, SplittableRandom> change) {
    this.change = change;
    return this;
  }

  Tally run(RandomScene scene, int cpis) {
    var detector = new Detector(waveform, settings);
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    var tally = new Tally(waveform);
    for (int i = 0; i < cpis; i++) {
      List<PointTarget> truth = scene.draw(waveform, random);
      Cpi cpi = simulator.next(truth);
      change.accept(cpi, random);
      tally.add(truth, detector.detect(cpi).detections());
    }
    return tally;
  }
}
