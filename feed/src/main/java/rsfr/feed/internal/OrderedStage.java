package rsfr.feed.internal;

import rsfr.v1.DetectionReport;

/**
 * The last stage of a feed, and the only one that may remember earlier CPIs. Each run of a feed has
 * its own, which outlives a reconnection. For one thread at a time.
 */
public final class OrderedStage {
  private final FeedSpec spec;

  public OrderedStage(FeedSpec spec) {
    this.spec = spec;
  }

  /**
   * Returns a report that lacks only its run and latency. CPIs must come in order, and those in a
   * Gap are simply left out.
   */
  public DetectionReport.Builder report(DetectedCpi cpi) {
    return Reports.of(spec.name(), cpi);
  }
}
