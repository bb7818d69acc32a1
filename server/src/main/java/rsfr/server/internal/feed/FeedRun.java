package rsfr.server.internal.feed;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import rsfr.feed.internal.Advice;
import rsfr.feed.internal.CpiDecoder;
import rsfr.feed.internal.Diagnosis;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.OrderedStage;
import rsfr.server.internal.monitor.Metrics;

/** What one run of a feed remembers from CPI to CPI, and from one connection to the next. */
final class FeedRun {
  final long number;
  final FeedSpec spec;
  final OrderedStage stage;
  private final Diagnosis diagnosis;
  private final Metrics metrics;
  private final List<String> sentences = new CopyOnWriteArrayList<>();

  FeedRun(long number, FeedSpec spec, Metrics metrics) {
    this.number = number;
    this.spec = spec;
    this.stage = new OrderedStage(spec);
    this.diagnosis = new Diagnosis(spec);
    this.metrics = metrics;
  }

  boolean isDiagnosisDue(CpiDecoder decoded) {
    return diagnosis.isDue(decoded);
  }

  /** Looks for faults in the CPI, and tells the log and the dashboard of each new one. */
  void diagnose(CpiDecoder decoded) {
    for (Advice advice : diagnosis.examine(decoded)) {
      metrics.incident(
          spec.name(), advice.fault().name().toLowerCase(Locale.ROOT), advice.sentence());
      sentences.add(advice.sentence());
    }
  }

  List<String> diagnoses() {
    return List.copyOf(sentences);
  }
}
