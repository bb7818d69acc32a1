package rsfr.server.internal.compute;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import rsfr.dsp.Cpi;
import rsfr.dsp.Model;
import rsfr.dsp.internal.detect.BlockResult;
import rsfr.dsp.internal.detect.CpiPlan;
import rsfr.dsp.internal.detect.DetectionChain;
import rsfr.feed.internal.FeedSpec;

/** Searches the blocks of a CPI, here or elsewhere. */
public interface CpiComputer {
  /**
   * One CPI. Its buffers are reused as soon as its future completes.
   *
   * @param cpi with the front end's corrections applied
   * @param plan already prepared for {@code cpi}
   * @param workers the feed's fair share of the local workers
   */
  record Job(
      FeedSpec feed, Model model, DetectionChain chain, Cpi cpi, CpiPlan plan, Executor workers) {}

  /**
   * Returns each block's result, in block order. It is called on a worker, and must not block. The
   * thread that completes the future merges the blocks and publishes the report.
   */
  CompletableFuture<List<BlockResult>> compute(Job job);

  /** Returns how many CPIs of one feed must be under way to keep this computer busy. */
  int cpisInFlight(int blocksPerCpi);

  /** Returns whether a CPI's blocks go to the local workers. */
  default boolean isLocal() {
    return false;
  }
}
