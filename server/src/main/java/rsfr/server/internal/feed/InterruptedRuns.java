package rsfr.server.internal.feed;

import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import rsfr.feed.internal.FeedSpec;

/**
 * Keeps the runs whose connection broke, with their tracks, for the feed's return. A feed that has
 * gone holds no reserved memory, so its run is kept only while the heap can spare it. Guarded by
 * the {@link FeedTable}.
 */
final class InterruptedRuns {
  private final int limit;
  private final Map<String, SoftReference<FeedRun>> byFeedOldestFirst = new LinkedHashMap<>();

  InterruptedRuns(int limit) {
    this.limit = limit;
  }

  void keep(FeedRun run) {
    byFeedOldestFirst.put(run.spec.name(), new SoftReference<>(run));
    if (byFeedOldestFirst.size() > limit) {
      byFeedOldestFirst.remove(byFeedOldestFirst.keySet().iterator().next());
    }
  }

  /** Forgets the feed's run, and returns it if the feed continues it with the same settings. */
  Optional<FeedRun> take(FeedSpec spec, long number) {
    return Optional.ofNullable(byFeedOldestFirst.remove(spec.name()))
        .map(SoftReference::get)
        .filter(run -> run.number == number && run.spec.request().equals(spec.request()));
  }
}
