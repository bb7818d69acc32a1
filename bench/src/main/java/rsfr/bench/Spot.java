package rsfr.bench;

import java.util.List;
import rsfr.dsp.Detection;

/** Where a detector, ours or a peer, says that something is. */
record Spot(double rangeM, double velocityMps) {
  static List<Spot> of(List<Detection> detections) {
    return detections.stream().map(d -> new Spot(d.rangeM(), d.velocityMps())).toList();
  }
}
