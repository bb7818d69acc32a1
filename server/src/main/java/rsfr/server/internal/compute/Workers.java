package rsfr.server.internal.compute;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The threads that compute, shared fairly among lanes. A free worker serves the waiting lane that
 * has used the least time, so a feed with costly blocks gets no more time than one with cheap ones.
 * Any thread may call.
 *
 * <p>A worker that is woken by a busy one is often queued behind it on the same core, and so starts
 * when the work is done. For a task that is about to split, a second worker is therefore woken
 * along with the first, and stands by awake for the moment that this takes.
 */
public final class Workers implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Workers.class);

  /** Longer than a CPI's preparation. Beyond it, the time to wake a worker no longer matters. */
  private static final long MAX_STANDBY_NS = 1_000_000;

  /** The lock is held for well under a microsecond, and sleeping on it would cost far more. */
  private static final int LOCK_SPINS = 200;

  private final int count;
  private final LongSupplier clockNs;
  private final LongAdder busyNs = new LongAdder();
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasWork = lock.newCondition();
  private final List<Lane> waiting = new ArrayList<>();

  /** The least time that a lane starts from, so that it cannot save up while it is idle. */
  private long floorNs;

  private boolean closed;

  /** Whether the next worker that finds no task should stand by, and not sleep. */
  private boolean standbyWanted;

  /** Counts the tasks ever queued, for a worker that stands by to watch. */
  private final AtomicInteger queued = new AtomicInteger();

  public Workers(int count) {
    this(count, System::nanoTime);
  }

  Workers(int count, LongSupplier clockNs) {
    this.count = count;
    this.clockNs = clockNs;
    for (int i = 0; i < count; i++) {
      Thread thread = new Thread(this::work, "rsfr-worker-" + i);
      thread.setDaemon(true);
      thread.start();
    }
  }

  public int count() {
    return count;
  }

  public long busyNs() {
    return busyNs.sum();
  }

  public Lane newLane() {
    return new Lane();
  }

  /** Lets the workers stop once no task is left. */
  @Override
  public void close() {
    lock.lock();
    try {
      closed = true;
      hasWork.signalAll();
    } finally {
      lock.unlock();
    }
  }

  private record Turn(Lane lane, Runnable task) {}

  private void work() {
    Turn turn = next(null, 0);
    while (turn != null) {
      long startNs = clockNs.getAsLong();
      try {
        turn.task().run();
      } catch (RuntimeException | Error e) {
        log.error("a task failed", e);
      }
      long usedNs = clockNs.getAsLong() - startNs;
      busyNs.add(usedNs);
      turn = next(turn.lane(), usedNs);
    }
  }

  private @Nullable Turn next(@Nullable Lane served, long usedNs) {
    acquire();
    try {
      if (served != null) {
        served.usedNs += usedNs;
      }
      while (waiting.isEmpty()) {
        if (closed) {
          return null;
        }
        if (standbyWanted) {
          standBy();
        } else {
          hasWork.awaitUninterruptibly();
        }
      }
      Lane lane = leastServed();
      floorNs = Math.max(floorNs, lane.usedNs);
      if (lane.tasks.size() == 1) {
        waiting.remove(lane);
      }
      return new Turn(lane, lane.tasks.remove());
    } finally {
      lock.unlock();
    }
  }

  /** Waits awake, and without the lock. It yields, so it takes no time from a thread with work. */
  @SuppressWarnings("ThreadPriorityCheck")
  private void standBy() {
    standbyWanted = false;
    int seen = queued.get();
    lock.unlock();
    try {
      long startNs = System.nanoTime();
      while (queued.get() == seen && System.nanoTime() - startNs < MAX_STANDBY_NS) {
        Thread.yield();
      }
    } finally {
      acquire();
    }
  }

  private void acquire() {
    for (int spin = 0; spin < LOCK_SPINS; spin++) {
      if (lock.tryLock()) {
        return;
      }
      Thread.onSpinWait();
    }
    lock.lock();
  }

  private Lane leastServed() {
    Lane least = waiting.get(0);
    for (Lane lane : waiting) {
      least = lane.usedNs < least.usedNs ? lane : least;
    }
    return least;
  }

  /** One user's share of the workers. Its tasks start in order, and may run side by side. */
  public final class Lane implements Executor {
    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private long usedNs;

    private Lane() {}

    @Override
    public void execute(Runnable task) {
      execute(task, false);
    }

    /** Queues a task, which may say that it will soon queue several more. */
    public void execute(Runnable task, boolean willSplit) {
      acquire();
      try {
        if (tasks.isEmpty()) {
          usedNs = Math.max(usedNs, floorNs);
          waiting.add(this);
        }
        tasks.add(task);
        queued.incrementAndGet();
        hasWork.signal();
        standbyWanted = willSplit && lock.hasWaiters(hasWork);
        if (standbyWanted) {
          hasWork.signal();
        }
      } finally {
        lock.unlock();
      }
    }
  }
}
