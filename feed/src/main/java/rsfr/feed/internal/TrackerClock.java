package rsfr.feed.internal;

/**
 * The time that the tracker goes by. It counts CPIs, so that it does not depend on when they
 * arrived, and adds the idle time between them that a feed's own times show.
 *
 * <p>CPIs cannot overlap, so times that run slower than the count are jitter or a step of the
 * feed's clock. They are not followed, and later times must make up for the jitter before they show
 * idle time again.
 */
final class TrackerClock {
  /** Times that fall behind the count by more than this are a step, and not jitter. */
  private static final double MAX_JITTER_S = 0.05;

  private final double cpiDurationS;
  private boolean started;
  private long lastCpi;
  private long lastTimeUnixNs;
  private boolean lastTimedByFeed;
  private double behindS;
  private double timeS;

  TrackerClock(double cpiDurationS) {
    this.cpiDurationS = cpiDurationS;
  }

  /** Returns the seconds from the first CPI to this one, which always rise. */
  double advanceTo(DetectedCpi cpi) {
    if (started) {
      double countedS = (double) (cpi.number() - lastCpi) * cpiDurationS;
      if (cpi.timedByFeed() && lastTimedByFeed) {
        behindS += countedS - (double) (cpi.timeUnixNs() - lastTimeUnixNs) / 1e9;
      }
      double idleS = Math.max(0, -behindS);
      behindS = behindS > MAX_JITTER_S ? 0 : Math.max(0, behindS);
      timeS = Math.max(Math.nextUp(timeS), timeS + countedS + idleS);
    }
    started = true;
    lastCpi = cpi.number();
    lastTimeUnixNs = cpi.timeUnixNs();
    lastTimedByFeed = cpi.timedByFeed();
    return timeS;
  }
}
