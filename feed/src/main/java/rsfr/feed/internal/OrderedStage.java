package rsfr.feed.internal;

import org.jspecify.annotations.Nullable;
import rsfr.dsp.track.TrackUpdate;
import rsfr.dsp.track.Tracker;
import rsfr.v1.DetectionReport;

/**
 * The last stage of a feed, and the only one that remembers earlier CPIs: it tracks, if the feed
 * asks, and makes the reports. Each run of a feed has its own, which outlives a reconnection. For
 * one thread at a time.
 */
public final class OrderedStage {
  private final String feed;
  private final TrackerClock clock;
  private final @Nullable Tracker tracker;

  public OrderedStage(FeedSpec spec) {
    double askedMps2 = spec.request().getTracker().getMaxAccelerationMps2();
    double maxAccelerationMps2 = askedMps2 > 0 ? askedMps2 : Tracker.DEFAULT_MAX_ACCELERATION_MPS2;
    this.feed = spec.name();
    this.clock = new TrackerClock(spec.waveform().cpiDurationS());
    this.tracker =
        spec.request().hasTracker()
            ? new Tracker(spec.waveform(), spec.settings(), maxAccelerationMps2)
            : null;
  }

  /**
   * Returns a report that lacks only its run and latency. CPIs must come in order, and those in a
   * Gap are simply left out.
   */
  public DetectionReport.Builder report(DetectedCpi cpi) {
    TrackUpdate tracks =
        tracker == null ? null : tracker.update(clock.advanceTo(cpi), cpi.findings());
    return Reports.of(feed, cpi, tracks);
  }
}
