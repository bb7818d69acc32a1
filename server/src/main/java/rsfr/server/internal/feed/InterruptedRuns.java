package rsfr.server.internal.feed;

import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.OrderedStage;
import rsfr.v1.OpenFeed;

/**
 * Keeps the tracks of runs whose connection broke, for the feed's return. A feed that has gone
 * holds no reserved memory, so its tracks are kept only while the heap can spare them. Guarded by
 * the {@link FeedTable}.
 */
final class InterruptedRuns {
  private record Kept(long run, OpenFeed settings, OrderedStage stage) {}

  private final int limit;
  private final Map<String, SoftReference<Kept>> byFeedOldestFirst = new LinkedHashMap<>();

  InterruptedRuns(int limit) {
    this.limit = limit;
  }

  void keep(FeedSpec spec, long run, OrderedStage stage) {
    if (!spec.request().hasTracker()) {
      return;
    }
    byFeedOldestFirst.put(spec.name(), new SoftReference<>(new Kept(run, spec.request(), stage)));
    if (byFeedOldestFirst.size() > limit) {
      byFeedOldestFirst.remove(byFeedOldestFirst.keySet().iterator().next());
    }
  }

  /** Returns the kept stage if the feed continues its run with the same settings, or a new one. */
  OrderedStage stageFor(FeedSpec spec, long run) {
    SoftReference<Kept> reference = byFeedOldestFirst.remove(spec.name());
    Kept kept = reference == null ? null : reference.get();
    return kept != null && kept.run() == run && kept.settings().equals(spec.request())
        ? kept.stage()
        : new OrderedStage(spec);
  }
}
