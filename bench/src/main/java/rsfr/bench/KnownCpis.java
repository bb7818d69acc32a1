package rsfr.bench;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Scene;
import rsfr.dsp.sim.Simulator;

/**
 * Simulated CPIs with their scenes. A target is a lone scatterer or a whole body. A detection
 * within half a resolution cell of it hits it, and one that hits no target is false.
 */
record KnownCpis(List<Cpi> cpis, List<Scene> scenes) {
  private record Extent(double nearM, double farM, double velocityMps) {
    static Extent of(List<PointTarget> parts) {
      DoubleSummaryStatistics rangesM =
          parts.stream().mapToDouble(PointTarget::rangeM).summaryStatistics();
      return new Extent(rangesM.getMin(), rangesM.getMax(), parts.get(0).velocityMps());
    }
  }

  /** Simulates one scene for each index, each on a new random hop code. */
  static KnownCpis simulate(RadarWaveform waveform, int count, IntFunction<Scene> sceneOf) {
    List<Scene> scenes = IntStream.range(0, count).mapToObj(sceneOf).toList();
    var simulator = new Simulator(waveform, 1);
    return new KnownCpis(scenes.stream().map(simulator::next).toList(), scenes);
  }

  /** Returns the number of CPIs that a command's argument asks for, if it is there. */
  static int countIn(String[] args, int position, int otherwise) {
    int count = args.length > position ? Integer.parseInt(args[position]) : otherwise;
    if (count < 1) {
      throw new IllegalArgumentException("the number of CPIs must be 1 or more, but is " + count);
    }
    return count;
  }

  Scorecard score(TimedSpots found) {
    long targetCount = 0;
    long hits = 0;
    long strays = 0;
    for (int i = 0; i < cpis.size(); i++) {
      List<Extent> targets = targetsOf(scenes.get(i));
      List<Spot> spots = found.byCpi().get(i);
      targetCount += targets.size();
      hits += targets.stream().filter(t -> spots.stream().anyMatch(s -> isOn(s, t))).count();
      strays += spots.stream().filter(s -> targets.stream().noneMatch(t -> isOn(s, t))).count();
    }
    return new Scorecard(targetCount, hits, strays, cpis.size(), found.msPerCpi());
  }

  private boolean isOn(Spot spot, Extent target) {
    RadarWaveform waveform = cpis.get(0).waveform();
    double outsideM = Math.max(target.nearM() - spot.rangeM(), spot.rangeM() - target.farM());
    double errorMps = Math.abs(spot.velocityMps() - target.velocityMps());
    return outsideM <= waveform.rangeResolutionM() / 2
        && errorMps <= waveform.velocityResolutionMps() / 2;
  }

  private static List<Extent> targetsOf(Scene scene) {
    return Stream.concat(
            scene.points().stream().map(point -> Extent.of(List.of(point))),
            scene.bodies().stream().map(body -> Extent.of(body.scatterers())))
        .toList();
  }
}
