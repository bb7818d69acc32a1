package rsfr.server.internal.monitor;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rsfr.v1.DetectionReport;

/** Whether a track's target was seen lately, as the gauges of tracks label it. */
enum TrackActivity {
  SEEN,
  COASTING;

  static final String HELP = "Tracks in the latest report";

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  long countIn(@Nullable DetectionReport report) {
    return report == null
        ? 0
        : report.getTracksList().stream()
            .filter(track -> track.getCoasting() == (this == COASTING))
            .count();
  }
}
