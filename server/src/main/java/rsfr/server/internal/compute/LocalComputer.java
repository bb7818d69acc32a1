package rsfr.server.internal.compute;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.internal.detect.BlockResult;

/** Spreads a CPI's blocks over this process's workers. */
public record LocalComputer(int workerCount) implements CpiComputer {
  private static final int MAX_IN_FLIGHT = 8;

  @Override
  public CompletableFuture<List<BlockResult>> compute(Job job) {
    var search = new Search(job);
    for (int block = 0; block < search.results.length; block++) {
      int index = block;
      job.workers().execute(() -> search.detect(index));
    }
    return search.done;
  }

  /** Enough for a block on every worker, and one more to be prepared meanwhile. */
  @Override
  public int cpisInFlight(int blocksPerCpi) {
    return Math.min(MAX_IN_FLIGHT, (workerCount - 1) / blocksPerCpi + 2);
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  private static final class Search {
    private final Job job;
    private final BlockResult[] results;
    private final AtomicInteger blocksLeft;
    private final CompletableFuture<List<BlockResult>> done = new CompletableFuture<>();
    private volatile @Nullable Throwable failure;

    Search(Job job) {
      this.job = job;
      this.results = new BlockResult[job.chain().blockCount()];
      this.blocksLeft = new AtomicInteger(results.length);
    }

    /** Even a failure waits for the other blocks, which still read the job's buffers. */
    void detect(int block) {
      try {
        results[block] = job.chain().detect(job.plan(), block);
      } catch (RuntimeException | Error e) {
        failure = e;
      }
      if (blocksLeft.decrementAndGet() > 0) {
        return;
      }
      if (failure == null) {
        done.complete(Arrays.asList(results));
      } else {
        done.completeExceptionally(failure);
      }
    }
  }
}
