package rsfr.server.internal.publish;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The logs of all feeds, within one memory limit. Guarded by the {@link Broker}. */
final class History {
  static final int MAX_ENDED_LOGS = 256;

  /** For this long, an ended log has the same right to memory as an open one. */
  private static final long ENDED_GRACE_NS = MINUTES.toNanos(1);

  private final long limitBytes;
  private final Map<String, List<FeedLog>> logsByFeed = new HashMap<>();
  private final ArrayDeque<FeedLog> endedOldestFirst = new ArrayDeque<>();
  private long bytes;

  History(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  long bytes() {
    return bytes;
  }

  Set<String> feeds() {
    return logsByFeed.keySet();
  }

  /** Returns a feed's logs, oldest first. */
  List<FeedLog> logs(String feed) {
    return logsByFeed.getOrDefault(feed, List.of());
  }

  @Nullable FeedLog latest(String feed) {
    List<FeedLog> logs = logs(feed);
    return logs.isEmpty() ? null : logs.get(logs.size() - 1);
  }

  void open(FeedLog log) {
    logsByFeed.computeIfAbsent(log.feed, feed -> new ArrayList<>()).add(log);
  }

  /** Room is made first, so that the newest entry is held however large it is. */
  void add(FeedLog log, HeldFrames.Entry entry) {
    while (bytes > 0 && bytes + entry.bytes() > limitBytes) {
      // A little at a time would cost a search through all the logs for every report.
      FeedLog victim = leastDeserving(log);
      trim(victim, Math.max(1, victim.bytes / 16));
    }
    log.held.add(entry);
    log.bytes += entry.bytes();
    bytes += entry.bytes();
  }

  /** Notes a log's end, and returns the name of a feed that is forgotten to make room, if any. */
  @Nullable String end(FeedLog log) {
    log.endedNs = System.nanoTime();
    endedOldestFirst.add(log);
    if (endedOldestFirst.size() <= MAX_ENDED_LOGS) {
      return null;
    }
    FeedLog oldest = endedOldestFirst.remove();
    trim(oldest, Long.MAX_VALUE);
    logs(oldest.feed).remove(oldest);
    return logsByFeed.remove(oldest.feed, List.of()) ? oldest.feed : null;
  }

  private void trim(FeedLog log, long wantedBytes) {
    long freed = log.held.trim(wantedBytes);
    log.bytes -= freed;
    bytes -= freed;
  }

  /** Returns a log that ended long ago, or else the largest, so that feeds get equal shares. */
  private FeedLog leastDeserving(FeedLog candidate) {
    long nowNs = System.nanoTime();
    for (FeedLog log : endedOldestFirst) {
      if (log.bytes > 0 && nowNs - log.endedNs > ENDED_GRACE_NS) {
        return log;
      }
    }
    FeedLog largest = candidate;
    for (Collection<FeedLog> logs : logsByFeed.values()) {
      for (FeedLog log : logs) {
        largest = log.bytes > largest.bytes ? log : largest;
      }
    }
    return largest;
  }
}
