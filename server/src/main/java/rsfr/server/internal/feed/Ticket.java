package rsfr.server.internal.feed;

import org.jspecify.annotations.Nullable;
import rsfr.feed.internal.DetectedCpi;
import rsfr.feed.internal.RawCpi;
import rsfr.server.internal.monitor.Stage;
import rsfr.v1.Gap;

/** A place in a feed's order of publication, for one CPI or for a gap. */
final class Ticket {
  private static final int STAGES = Stage.values().length;

  final long firstCpi;
  final long count;

  /** Once this is published, the feed need not keep the pulses below this one. */
  final long nextPulse;

  /** When the CPI was closed, which is later than its last pulse if some never came. */
  final long closedNs = System.nanoTime();

  final long[] stageNs = new long[STAGES];
  long lastArrivalNs;
  long detectedNs;

  /** Set while the CPI waits for a worker. */
  @Nullable RawCpi raw;

  /** Whether it takes one of the feed's places in flight. */
  boolean started;

  boolean done;
  @Nullable DetectedCpi detected;

  /** Why it has no report, if it is done and has none. */
  Gap.Cause cause = Gap.Cause.CAUSE_PULSES_MISSING;

  Ticket(long firstCpi, long count, long nextPulse) {
    this.firstCpi = firstCpi;
    this.count = count;
    this.nextPulse = nextPulse;
  }

  @SuppressWarnings("EnumOrdinal") // An array costs less than a map, for every CPI.
  void add(Stage stage, long ns) {
    stageNs[stage.ordinal()] += ns;
  }

  boolean isGap(Gap.Cause withCause) {
    return done && detected == null && cause == withCause;
  }
}
