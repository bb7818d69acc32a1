package rsfr.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import rsfr.dsp.Detection;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.sim.PointTarget;

/** Pairs detections with the truth, one to one. A hit lies within half a cell on both axes. */
public final class Tally {
  private static final double HIT_CELLS = 0.5;

  /** A detection and the scatterer that it found. */
  public record Hit(PointTarget truth, Detection found) {
    public double rangeErrorM() {
      return found.rangeM() - truth.rangeM();
    }

    public double velocityErrorMps() {
      return found.velocityMps() - truth.velocityMps();
    }
  }

  private final RadarWaveform waveform;
  private final List<Hit> hits = new ArrayList<>();
  private int scatterers;
  private int falseDetections;

  public Tally(RadarWaveform waveform) {
    this.waveform = waveform;
  }

  public void add(List<PointTarget> truth, List<Detection> detections) {
    List<Detection> unpaired = new ArrayList<>(detections);
    for (PointTarget target : truth) {
      unpaired.stream()
          .filter(found -> cellsApart(target, found) <= HIT_CELLS)
          .min(Comparator.comparingDouble(found -> cellsApart(target, found)))
          .ifPresent(
              found -> {
                hits.add(new Hit(target, found));
                unpaired.remove(found);
              });
    }
    scatterers += truth.size();
    falseDetections += unpaired.size();
  }

  public double mean(ToDoubleFunction<Hit> value) {
    return hits.stream().mapToDouble(value).average().orElseThrow();
  }

  public double rms(ToDoubleFunction<Hit> value) {
    return Math.sqrt(mean(hit -> Math.pow(value.applyAsDouble(hit), 2)));
  }

  public double hitRate() {
    return (double) hits.size() / scatterers;
  }

  public int falseDetections() {
    return falseDetections;
  }

  public double falsePerScatterer() {
    return (double) falseDetections / scatterers;
  }

  private double cellsApart(PointTarget target, Detection found) {
    return Math.max(
        Math.abs(found.rangeM() - target.rangeM()) / waveform.rangeResolutionM(),
        Math.abs(found.velocityMps() - target.velocityMps()) / waveform.velocityResolutionMps());
  }
}
