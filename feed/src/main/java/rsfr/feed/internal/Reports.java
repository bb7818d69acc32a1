package rsfr.feed.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detection;
import rsfr.dsp.track.TrackEstimate;
import rsfr.dsp.track.TrackUpdate;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;
import rsfr.v1.Track;

/** Puts the detector's results in the terms of the wire. */
public final class Reports {
  /** Keeps each of a report's lists near a mebibyte at most. */
  private static final int MAX_SCATTERERS = 16_384;

  private Reports() {}

  /** Returns a report that lacks only its run and latency. */
  static DetectionReport.Builder of(String feed, DetectedCpi cpi, @Nullable TrackUpdate tracks) {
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
    for (int i = 0; i < kept.size(); i++) {
      report.addScatterers(scatterer(kept.get(i)).setTrack(tracks == null ? 0 : tracks.trackOf(i)));
    }
    if (tracks != null) {
      tracks.tracks().forEach(track -> report.addTracks(toWire(track)));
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
    return scatterer(detection).build();
  }

  private static Scatterer.Builder scatterer(Detection detection) {
    return Scatterer.newBuilder()
        .setRangeM(detection.rangeM())
        .setVelocityMps(detection.velocityMps())
        .setAmplitude(detection.amplitude())
        .setSnrDb(detection.snrDb())
        .setGate(detection.gate())
        .setRangeStdM(detection.rangeStdM())
        .setVelocityStdMps(detection.velocityStdMps());
  }

  private static Track toWire(TrackEstimate track) {
    return Track.newBuilder()
        .setId(track.id())
        .setRangeM(track.rangeM())
        .setVelocityMps(track.velocityMps())
        .setLengthM(track.lengthM())
        .setAccelerationMps2(track.accelerationMps2())
        .setRangeStdM(track.rangeStdM())
        .setVelocityStdMps(track.velocityStdMps())
        .setAccelerationStdMps2(track.accelerationStdMps2())
        .setSnrDb(track.snrDb())
        .setAgeS(track.ageS())
        .setCoasting(track.coasting())
        .build();
  }
}
