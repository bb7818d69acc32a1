package rsfr.server.internal.publish;

import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import rsfr.v1.FeedEnded;
import rsfr.v1.FeedProgress;
import rsfr.v1.Gap;

/**
 * What one connection of a feed has published, as far as it is still held. A run that is continued
 * has several logs in a row. All of its state is guarded by the {@link Broker}.
 */
public final class FeedLog {
  private static final long ENTRY_OVERHEAD_BYTES = 128;

  /** A report, or a gap with its cause, encoded once for all subscribers. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Entry(long firstCpi, long count, Gap.@Nullable Cause cause, byte[] frame) {
    long bytes() {
      return frame.length + ENTRY_OVERHEAD_BYTES;
    }
  }

  final String feed;
  final int pulsesPerCpi;
  final long openedUnixNs;
  final Set<Cursor> readers = new LinkedHashSet<>();
  private final FeedProgress start;
  private final NavigableMap<Long, Entry> entries = new TreeMap<>();

  FeedProgress progress;
  @Nullable FeedEnded ended;
  long endedNs;
  long bytes;

  FeedLog(String feed, int pulsesPerCpi, FeedProgress start, long openedUnixNs) {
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
    return entries.isEmpty() ? nextCpi() : entries.firstKey();
  }

  /** Returns the entry that covers a published CPI, or null if that is no longer held. */
  @Nullable Entry find(long cpi) {
    Map.Entry<Long, Entry> found = entries.floorEntry(cpi);
    return found == null ? null : found.getValue();
  }

  void add(Entry entry) {
    entries.put(entry.firstCpi(), entry);
    bytes += entry.bytes();
  }

  /** Drops the oldest entries until so much memory is freed or none is left; returns how much. */
  long trim(long wantedBytes) {
    long freed = 0;
    while (freed < wantedBytes && !entries.isEmpty()) {
      freed += entries.pollFirstEntry().getValue().bytes();
    }
    bytes -= freed;
    return freed;
  }
}
