package rsfr.feed.internal;

import java.util.List;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detection;
import rsfr.dsp.Findings;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;

/** Puts the detector's results in the terms of the wire. */
public final class Reports {
  /** Keeps each of a report's lists near a mebibyte at most. */
  private static final int MAX_SCATTERERS = 16_384;

  private Reports() {}

  /** Returns a report that lacks only its run and latency. */
  public static DetectionReport.Builder of(
      String feed, long cpi, long timeUnixNs, CpiResult result) {
    return of(feed, new DetectedCpi(cpi, timeUnixNs, false, 0, Findings.of(result)));
  }

  /** Returns a report that lacks its tracks, run and latency. */
  static DetectionReport.Builder of(String feed, DetectedCpi cpi) {
    CpiResult result = cpi.findings().result();
    List<Detection> kept = strongest(result.detections());
    DetectionReport.Builder report =
        DetectionReport.newBuilder()
            .setFeed(feed)
            .setCpi(cpi.number())
            .setTimeUnixNs(cpi.timeUnixNs())
            .setPulsesUsed(result.pulsesUsed())
            .setPulsesSwamped(result.pulsesSwamped())
            .setSamplesClipped(cpi.samplesClipped())
            .setGatesUnfinished(result.gatesUnfinished())
            .setScatterersOmitted(result.detections().size() - kept.size());
    for (Detection detection : kept) {
      report.addScatterers(toWire(detection));
    }
    for (Detection peak : strongest(cpi.findings().unresolved())) {
      report.addUnresolved(toWire(peak));
    }
    return report;
  }

  private static List<Detection> strongest(List<Detection> detections) {
    return detections.subList(0, Math.min(detections.size(), MAX_SCATTERERS));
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
