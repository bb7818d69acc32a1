package rsfr.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import rsfr.dsp.sim.Body;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;

/** Runs a detector over seeded scenes of bodies. A point is a body of one part and no length. */
final class Outing {
  /** One CPI's truth, and what the detector made of it. */
  record Result(List<Body> truth, Findings findings) {
    List<Detection> detections() {
      return findings.result().detections();
    }
  }

  final RadarWaveform waveform;
  DetectorSettings settings = DetectorSettings.DEFAULTS;
  UnaryOperator<Scene> disturb = scene -> scene;
  Function<Simulator, int[]> code = Simulator::nextCode;
  Function<SplittableRandom, Double> velocityMps =
      random -> random.nextDouble(45, 145) * (random.nextBoolean() ? 1 : -1);
  Consumer<Cpi> before = cpi -> {};
  Consumer<Cpi> after = cpi -> {};
  int gateStep = 8;
  int perGate = 1;
  int parts = 1;
  double lengthM;
  double snrDb = 30;

  Outing(RadarWaveform waveform) {
    this.waveform = waveform;
  }

  List<Result> run(int cpis) {
    var detector = new Detector(waveform, settings);
    var simulator = new Simulator(waveform, 1);
    var random = new SplittableRandom(2);
    List<Result> results = new ArrayList<>();
    for (int i = 0; i < cpis; i++) {
      List<Body> truth = new ArrayList<>();
      for (int gate = gateStep / 2; gate < waveform.gateCount(); gate += gateStep) {
        for (int k = 0; k < perGate; k++) {
          double roomM = 0.45 * waveform.gateSpacingM() - lengthM / 2;
          double rangeM = waveform.gateRangeM(gate) + roomM * random.nextDouble(-1, 1);
          truth.add(Body.random(rangeM, velocityMps.apply(random), snrDb, lengthM, parts, random));
        }
      }
      var cpi = new Cpi(waveform);
      before.accept(cpi);
      simulator.fill(cpi, code.apply(simulator), disturb.apply(Scene.EMPTY.withBodies(truth)));
      after.accept(cpi);
      results.add(new Result(truth, detector.search(cpi)));
    }
    return results;
  }

  boolean isOn(Body body, Detection found) {
    return Math.abs(found.rangeM() - body.rangeM()) <= lengthM + waveform.rangeResolutionM() / 2
        && Math.abs(found.velocityMps() - body.velocityMps())
            <= waveform.velocityResolutionMps() / 2;
  }

  /** Asserts that 95% of the targets have a detection, and that one CPI in ten has a stray. */
  void assertSeen(int cpis) {
    int targets = 0;
    int seen = 0;
    int stray = 0;
    for (Result result : run(cpis)) {
      for (Body body : result.truth()) {
        targets++;
        seen += result.detections().stream().anyMatch(found -> isOn(body, found)) ? 1 : 0;
      }
      for (Detection found : result.detections()) {
        stray += result.truth().stream().anyMatch(body -> isOn(body, found)) ? 0 : 1;
      }
    }
    assertThat(seen).as("targets seen").isGreaterThanOrEqualTo((int) Math.ceil(0.95 * targets));
    assertThat(stray).as("stray detections").isLessThanOrEqualTo(cpis / 10);
  }
}
