package rsfr.server.internal.publish;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rsfr.v1.FeedEnded;
import rsfr.v1.FeedProgress;

/**
 * What one connection of a feed has published, as far as it is still held. A run that is continued
 * has several logs in a row. All of its state is guarded by the {@link Broker}.
 */
public final class FeedLog {
  final String feed;
  final int pulsesPerCpi;
  final long openedUnixNs;
  final Set<Cursor> readers = new LinkedHashSet<>();
  final HeldFrames held;
  private final FeedProgress start;

  FeedProgress progress;
  @Nullable FeedEnded ended;
  long endedNs;
  long bytes;

  FeedLog(String feed, int pulsesPerCpi, FeedProgress start, long openedUnixNs, Pages pages) {
    this.held = new HeldFrames(pages);
    this.feed = feed;
    this.pulsesPerCpi = pulsesPerCpi;
    this.start = start;
    this.progress = start;
    this.openedUnixNs = openedUnixNs;
  }

  /** Returns whether a run has published anything. Until it has, it has no first CPI. */
  public static boolean hasBegun(FeedProgress progress) {
    return progress.getNextCpi() > progress.getFirstCpi();
  }

  /** Returns where the run stood when this log was opened. Any thread may call. */
  public FeedProgress start() {
    return start;
  }

  long run() {
    return start.getRun();
  }

  boolean isFinished() {
    return ended != null && ended.getReason() == FeedEnded.Reason.REASON_FINISHED;
  }

  long firstCpi() {
    return hasBegun(start) ? start.getNextCpi() : progress.getFirstCpi();
  }

  long nextCpi() {
    return progress.getNextCpi();
  }

  long firstHeldCpi() {
    return held.isEmpty() ? nextCpi() : held.firstCpi();
  }
}
