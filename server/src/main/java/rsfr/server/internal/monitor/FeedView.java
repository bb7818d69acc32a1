package rsfr.server.internal.monitor;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.detect.GateView;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.DetectionReport;

/** A live view of one connection of a feed, the same object for as long as it is open. */
public interface FeedView {
  FeedSpec spec();

  long run();

  String address();

  /** Returns the name of the network that served the latest CPI. */
  String model();

  /** Returns how many complete CPIs wait for a worker. */
  int queueDepth();

  int queueCapacity();

  /** Returns the time since the last pulse, or since the feed opened. */
  Duration idle();

  Totals totals();

  /**
   * Returns the exact latencies of the reports between two readings of {@link Totals#cpis}, as far
   * as they are among the latest 2,048.
   */
  long[] latenciesNs(long fromCpis, long toCpis);

  @Nullable DetectionReport latestReport();

  /** Returns a sentence for each thing that looks wrong with the feed's data, and none if clean. */
  List<String> diagnoses();

  /**
   * Returns the maps of one gate of the next CPI, made on a worker after its report has left. The
   * future fails if the gate is out of range, too many requests wait, or the feed ends first.
   */
  CompletableFuture<GateView> inspect(int gate);

  /** Like {@link #inspect}, for any look at the next CPI. The CPI is valid only during the look. */
  <T> CompletableFuture<T> examine(Function<Cpi, T> look);
}
