package rsfr.feed.internal;

import java.util.List;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detection;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;

/** Puts the detector's results in the terms of the wire. */
public final class Reports {
  /** Keeps a report near a mebibyte at most. */
  private static final int MAX_SCATTERERS = 16_384;

  private Reports() {}

  /** Returns a report that lacks only its run and latency. */
  public static DetectionReport.Builder of(
      String feed, long cpi, long timeUnixNs, CpiResult result) {
    List<Detection> detections = result.detections();
    int kept = Math.min(detections.size(), MAX_SCATTERERS);
    DetectionReport.Builder report =
        DetectionReport.newBuilder()
            .setFeed(feed)
            .setCpi(cpi)
            .setTimeUnixNs(timeUnixNs)
            .setPulsesUsed(result.pulsesUsed())
            .setPulsesSwamped(result.pulsesSwamped())
            .setGatesUnfinished(result.gatesUnfinished())
            .setScatterersOmitted(detections.size() - kept);
    for (int i = 0; i < kept; i++) {
      report.addScatterers(toWire(detections.get(i)));
    }
    return report;
  }

  public static Scatterer toWire(Detection detection) {
    return Scatterer.newBuilder()
        .setRangeM(detection.rangeM())
        .setVelocityMps(detection.velocityMps())
        .setAmplitude(detection.amplitude())
        .setSnrDb(detection.snrDb())
        .setGate(detection.gate())
        .setRangeStdM(detection.rangeStdM())
        .setVelocityStdMps(detection.velocityStdMps())
        .build();
  }
}
