package rsfr.server.internal.dashboard;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.detect.GateView;
import rsfr.server.internal.monitor.FeedView;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;

/**
 * The gate that a page wants to look into. A target crosses a gate faster than a page can ask, so
 * the page may name the target, and leave the gate to the latest report. Immutable.
 */
public final class GateChoice {
  private final int gate;
  private final Frame.@Nullable Blip target;

  private GateChoice(int gate, Frame.@Nullable Blip target) {
    this.gate = gate;
    this.target = target;
  }

  /**
   * Chooses the gate given; or else that of the scatterer nearest to the range and velocity given;
   * or else that of the strongest scatterer. What is not given is empty.
   *
   * @throws IllegalArgumentException if a number is malformed or the gate does not exist
   */
  public static GateChoice parse(FeedView feed, String gate, String rangeM, String velocityMps) {
    RadarWaveform waveform = feed.spec().waveform();
    if (!gate.isEmpty()) {
      if (!gate.matches("\\d{1,9}") || Integer.parseInt(gate) >= waveform.gateCount()) {
        throw new IllegalArgumentException("gate must be from 0 to " + (waveform.gateCount() - 1));
      }
      return new GateChoice(Integer.parseInt(gate), null);
    }
    Comparator<Scatterer> preference =
        rangeM.isEmpty()
            ? Comparator.comparingDouble(Scatterer::getAmplitude).reversed()
            : nearestTo(Double.parseDouble(rangeM), Double.parseDouble(velocityMps), waveform);
    DetectionReport report = feed.latestReport();
    List<Scatterer> scatterers = report == null ? List.of() : report.getScatterersList();
    return scatterers.stream()
        .min(preference)
        .map(best -> new GateChoice(best.getGate(), Frame.Blip.of(best)))
        .orElseGet(() -> new GateChoice(0, null));
  }

  public int gate() {
    return gate;
  }

  /** Returns this gate's maps as the page reads them. */
  public byte[] mapsJson(GateView view) {
    return PageJson.of(GateMaps.of(gate, target, view));
  }

  /** Nearness is as the plot shows it, with each axis scaled to its own span. */
  private static Comparator<Scatterer> nearestTo(
      double rangeM, double velocityMps, RadarWaveform waveform) {
    double depthM = waveform.gateCount() * waveform.gateSpacingM();
    return Comparator.comparingDouble(
        scatterer ->
            Math.hypot(
                (scatterer.getRangeM() - rangeM) / depthM,
                (scatterer.getVelocityMps() - velocityMps) / (2 * waveform.unambiguousSpeedMps())));
  }
}
