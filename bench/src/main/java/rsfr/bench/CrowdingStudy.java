package rsfr.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import rsfr.dsp.Cpi;
import rsfr.dsp.Detection;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Model;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.detect.BlockResult;
import rsfr.dsp.internal.detect.CpiPlan;
import rsfr.dsp.internal.detect.DetectionChain;
import rsfr.dsp.internal.network.AgileWeights;
import rsfr.dsp.internal.network.AgileWeights.Layer;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.study.RandomScene;
import rsfr.study.Tally;

/**
 * Prints hit rate, false detections and time against the number of scatterers in a gate, for NOMP,
 * the bare network and the detector. Each argument names a further model file for the detector.
 */
public final class CrowdingStudy {
  private static final int[] COUNTS = {1, 5, 8, 12, 14, 16, 18};
  private static final int CPIS = 50;
  private static final int GATE_STEP = 8;
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(48);
  private static final int BUSY_GATES = WAVEFORM.gateCount() / GATE_STEP;
  private static final DetectorSettings SETTINGS = DetectorSettings.DEFAULTS;

  /** One layer from zero is the matched filter with a threshold. */
  private static final Layer MATCHED_FILTER = new Layer(1, 0, 2.1f, 0);

  /** What a method found in a CPI, and the time that it spent on the busy gates. */
  private record Outcome(List<Detection> detections, long elapsedNs) {}

  private interface Method {
    Outcome run(Cpi cpi, int scatterersPerGate);
  }

  private CrowdingStudy() {}

  public static void main(String[] args) throws IOException {
    var rivals = new Rivals(WAVEFORM, SETTINGS);
    Map<String, Method> methods = new LinkedHashMap<>();
    methods.put("NOMP", (cpi, count) -> eachGate(rivals, cpi, gate -> rivals.nomp(gate, 1)));
    methods.put(
        "Bare network",
        (cpi, count) -> eachGate(rivals, cpi, gate -> rivals.bareNetwork(gate, count)));
    methods.put(
        "Detector without the network",
        detector(TrialModels.of(new AgileWeights("none", 2, List.of(MATCHED_FILTER)))));
    methods.put("Detector", detector(Model.pretrained()));
    for (String file : args) {
      methods.put(file, detector(Model.read(Path.of(file))));
    }

    // The JIT needs a first pass.
    methods.values().forEach(method -> List.of(5, 12).forEach(count -> measure(method, count)));
    System.out.println("Hit rate / false detections per scatterer / ms for each gate\n");
    System.out.println("| Scatterers | " + String.join(" | ", methods.keySet()) + " |");
    System.out.println("|---".repeat(methods.size() + 1) + "|");
    for (int count : COUNTS) {
      List<String> cells = methods.values().stream().map(m -> measure(m, count)).toList();
      System.out.println("| " + count + " | " + String.join(" | ", cells) + " |");
    }
  }

  private static String measure(Method method, int count) {
    var simulator = new Simulator(WAVEFORM, count);
    var random = new SplittableRandom(-count);
    var tally = new Tally(WAVEFORM);
    long elapsedNs = 0;
    for (int i = 0; i < CPIS; i++) {
      List<PointTarget> truth = RandomScene.of(count, GATE_STEP).draw(WAVEFORM, random);
      Outcome outcome = method.run(simulator.next(truth), count);
      tally.add(truth, outcome.detections());
      elapsedNs += outcome.elapsedNs();
    }
    return String.format(
        Locale.ROOT,
        "%.3f / %.3f / %.2f",
        tally.hitRate(),
        tally.falsePerScatterer(),
        elapsedNs / 1e6 / CPIS / BUSY_GATES);
  }

  private static Outcome eachGate(Rivals rivals, Cpi cpi, IntFunction<List<Detection>> search) {
    rivals.prepare(cpi);
    List<Detection> found = new ArrayList<>();
    long startNs = System.nanoTime();
    for (int gate = GATE_STEP / 2; gate < WAVEFORM.gateCount(); gate += GATE_STEP) {
      found.addAll(search.apply(gate));
    }
    return new Outcome(found, System.nanoTime() - startNs);
  }

  private static Method detector(Model model) {
    var chain = new DetectionChain(WAVEFORM, SETTINGS, model);
    CpiPlan plan = chain.newPlan();
    return (cpi, count) -> {
      chain.prepare(cpi, plan);
      BlockResult block = chain.detect(plan, 0);
      return new Outcome(
          chain.merge(plan, List.of(block)).result().detections(),
          block.networkNs() + block.refineNs());
    };
  }
}
