package rsfr.server.internal.feed;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.RawCpi;
import rsfr.feed.internal.Rejection;
import rsfr.v1.Gap;

/**
 * A feed's bounded queue of CPIs. A few of them are with the workers at a time, and all are
 * published in order, by one worker at a time and outside the lock, so that the event loop never
 * waits for the tracker. Any thread may call.
 */
public final class Pipeline {
  private static final Logger log = LoggerFactory.getLogger(Pipeline.class);

  /** A queue this long rides out a pause of the JVM, and its oldest CPI is still fresh. */
  private static final double QUEUE_S = 0.05;

  private static final long QUEUE_BYTES = 4 << 20;
  private static final int MIN_QUEUE = 2;
  private static final int MAX_QUEUE = 64;

  /** Under back pressure, the socket's buffer is the rest of the queue. */
  private static final int MAX_BACKPRESSURE_QUEUE = 8;

  /** Gaps wait their turn too, and there is no end to the gaps that a feed can cause. */
  private static final int MAX_TICKETS = 1024;

  /**
   * After so many, a feed whose tracker is slower than its detector lets others have the worker.
   */
  private static final int ROWS_PER_TURN = 4;

  /** The feed's connection. These are called on any thread, and must be quick. */
  public interface Listener {
    void rejected(Rejection rejection);

    /** Says that a CPI or gap was published. */
    void advanced();

    /** Says that what {@link #hasRoom} or {@link #isDrained} denied may be so by now. */
    void wake();
  }

  private final FeedDetector detector;
  private final FeedRun run;
  private final FeedPublisher publisher;
  private final Listener listener;
  private final int capacity;

  // Guarded by this.
  private final ArrayDeque<Ticket> unpublished = new ArrayDeque<>();
  private final ArrayDeque<Ticket> waiting = new ArrayDeque<>();
  private final ArrayDeque<RawCpi> spare = new ArrayDeque<>();
  private int inFlight;
  private boolean publishing;
  private boolean wantsWaking;

  Pipeline(FeedDetector detector, FeedRun run, FeedPublisher publisher, Listener listener) {
    this.detector = detector;
    this.run = run;
    this.publisher = publisher;
    this.listener = listener;
    this.capacity = capacity(detector.spec);
  }

  /** Returns the most memory that a feed's queue and detector will take. */
  static long bytes(FeedDetector detector) {
    int rawCpis = capacity(detector.spec) + detector.cpisInFlight + 1;
    return rawCpis * RawCpi.bytes(detector.spec) + detector.bytes();
  }

  static int capacity(FeedSpec spec) {
    long fits = QUEUE_BYTES / RawCpi.bytes(spec);
    long lasts = (long) Math.ceil(QUEUE_S / spec.waveform().cpiDurationS());
    int most = spec.dropsOldest() ? MAX_QUEUE : MAX_BACKPRESSURE_QUEUE;
    return (int) Math.max(MIN_QUEUE, Math.min(most, Math.min(fits, lasts)));
  }

  synchronized int depth() {
    return waiting.size();
  }

  public RawCpi emptyCpi() {
    RawCpi reused;
    synchronized (this) {
      reused = spare.pollFirst();
    }
    return reused == null ? new RawCpi(detector.spec) : reused;
  }

  /** Returns whether another CPI may be added. If not, the listener will be woken. */
  public synchronized boolean hasRoom() {
    wantsWaking =
        unpublished.size() >= MAX_TICKETS
            || (waiting.size() >= capacity && !detector.spec.dropsOldest());
    return !wantsWaking;
  }

  /** Returns whether everything is published. If not, the listener will be woken. */
  public synchronized boolean isDrained() {
    wantsWaking = publishing || !unpublished.isEmpty();
    return !wantsWaking;
  }

  public synchronized void add(RawCpi raw, long nextPulse) {
    if (waiting.size() >= capacity && detector.spec.dropsOldest()) {
      Ticket oldest = waiting.remove();
      spare.addFirst(takeSamples(oldest));
      oldest.cause = Gap.Cause.CAUSE_OVERLOAD;
      oldest.done = true;
    }
    var ticket = new Ticket(raw.number(), 1, nextPulse);
    ticket.raw = raw;
    ticket.lastArrivalNs = raw.lastArrivalNs();
    unpublished.add(ticket);
    waiting.add(ticket);
    advanceFromEventLoop();
  }

  public synchronized void addMissing(long firstCpi, long count, long nextPulse) {
    var ticket = new Ticket(firstCpi, count, nextPulse);
    ticket.done = true;
    unpublished.add(ticket);
    advanceFromEventLoop();
  }

  private void advanceFromEventLoop() {
    startWaiting();
    if (claimPublishing()) {
      detector.lane.execute(this::publishDone);
    }
  }

  /** Returns whether the caller now has to see that {@link #publishDone} runs. */
  private boolean claimPublishing() {
    boolean claimed = !publishing && isNextDone();
    publishing |= claimed;
    return claimed;
  }

  private boolean isNextDone() {
    return !unpublished.isEmpty() && unpublished.element().done;
  }

  private void startWaiting() {
    while (inFlight < detector.cpisInFlight && !waiting.isEmpty()) {
      Ticket ticket = waiting.remove();
      RawCpi raw = takeSamples(ticket);
      ticket.started = true;
      inFlight++;
      detector.lane.execute(() -> detect(ticket, raw), detector.splitsCpis);
    }
    // Waking at half full spares the event loop a turn for every CPI.
    if (wantsWaking && waiting.size() <= capacity / 2) {
      wantsWaking = false;
      listener.wake();
    }
  }

  /** One report, or a row of gaps with the same cause. */
  private record Row(Ticket first, Ticket last) {}

  private void publishDone() {
    for (int rows = 0; rows < ROWS_PER_TURN; rows++) {
      Row row = takeDone();
      if (row == null) {
        return;
      }
      try {
        if (row.first().detected == null) {
          publisher.gap(row.first(), row.last());
        } else {
          publisher.report(row.first(), row.first().detected);
        }
        listener.advanced();
      } catch (RuntimeException | Error e) {
        log.error(
            "feed {}: publishing CPI {} failed", detector.spec.name(), row.first().firstCpi, e);
      }
    }
    detector.lane.execute(this::publishDone);
  }

  /** Returns what is next to publish, or gives up the claim and returns null. */
  private synchronized @Nullable Row takeDone() {
    publishing = isNextDone();
    Row row = publishing ? retireRow() : null;
    startWaiting();
    return row;
  }

  private Row retireRow() {
    Ticket first = retire();
    Ticket last = first;
    while (first.detected == null
        && !unpublished.isEmpty()
        && unpublished.element().isGap(first.cause)) {
      last = retire();
    }
    return new Row(first, last);
  }

  private Ticket retire() {
    Ticket ticket = unpublished.remove();
    inFlight -= ticket.started ? 1 : 0;
    return ticket;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The last stage handles the failure.
  private void detect(Ticket ticket, RawCpi raw) {
    CompletableFuture<?> detection;
    try {
      detection = detector.detect(raw, ticket, run, listener::rejected);
    } catch (RuntimeException | Error e) {
      detection = CompletableFuture.failedFuture(e);
    }
    synchronized (this) {
      spare.addFirst(raw);
    }
    detection.whenComplete((unused, failure) -> finish(ticket, failure));
  }

  private void finish(Ticket ticket, @Nullable Throwable failure) {
    if (failure != null) {
      log.error("feed {}: CPI {} failed", detector.spec.name(), ticket.firstCpi, failure);
      ticket.cause = Gap.Cause.CAUSE_INTERNAL_ERROR;
    }
    synchronized (this) {
      ticket.done = true;
      if (!claimPublishing()) {
        return;
      }
    }
    publishDone();
  }

  private static RawCpi takeSamples(Ticket ticket) {
    RawCpi raw = Objects.requireNonNull(ticket.raw);
    ticket.raw = null;
    return raw;
  }
}
