package rsfr.server.internal.feed;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.detect.DetectionChain;
import rsfr.dsp.internal.detect.GateView;

/** Requests to look at a feed's next CPI. Any thread may call. */
final class Inspections {
  private static final int MAX_WAITING = 16;

  private record Request<T>(BiFunction<DetectionChain, Cpi, T> look, CompletableFuture<T> answer) {
    void run(DetectionChain chain, Cpi cpi) {
      try {
        answer.complete(look.apply(chain, cpi));
      } catch (RuntimeException e) {
        answer.completeExceptionally(e);
      }
    }
  }

  private final int gateCount;
  private final List<Request<?>> waiting = new ArrayList<>();
  private boolean closed;

  Inspections(int gateCount) {
    this.gateCount = gateCount;
  }

  /** Asks for the maps of one gate. */
  CompletableFuture<GateView> request(int gate) {
    if (gate < 0 || gate >= gateCount) {
      return CompletableFuture.failedFuture(
          new IllegalArgumentException("gate must be from 0 to " + (gateCount - 1)));
    }
    return add((chain, cpi) -> chain.inspect(cpi, gate));
  }

  /** Asks for a function of the whole CPI, which it must neither change nor keep. */
  <T> CompletableFuture<T> examine(Function<Cpi, T> look) {
    return add((chain, cpi) -> look.apply(cpi));
  }

  /** A request whose asker has given up costs nothing more. */
  synchronized boolean areWaiting() {
    waiting.removeIf(request -> request.answer().isDone());
    return !waiting.isEmpty();
  }

  void answer(DetectionChain chain, Cpi cpi) {
    take().forEach(request -> request.run(chain, cpi));
  }

  void close() {
    synchronized (this) {
      closed = true;
    }
    take().forEach(request -> request.answer().completeExceptionally(ended()));
  }

  private synchronized <T> CompletableFuture<T> add(BiFunction<DetectionChain, Cpi, T> look) {
    if (closed) {
      return CompletableFuture.failedFuture(ended());
    }
    if (areWaiting() && waiting.size() == MAX_WAITING) {
      return CompletableFuture.failedFuture(
          new IllegalStateException("too many looks are asked for"));
    }
    var request = new Request<>(look, new CompletableFuture<T>());
    waiting.add(request);
    return request.answer();
  }

  private synchronized List<Request<?>> take() {
    List<Request<?>> taken = List.copyOf(waiting);
    waiting.clear();
    return taken;
  }

  private static IllegalStateException ended() {
    return new IllegalStateException("the feed has ended");
  }
}
