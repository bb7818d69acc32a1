package rsfr.server.internal.net;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rsfr.feed.internal.Assembler;
import rsfr.feed.internal.FeedNames;
import rsfr.feed.internal.FeedSpec;
import rsfr.server.internal.feed.FeedDetector;
import rsfr.v1.ClientMessage;
import rsfr.v1.Error;
import rsfr.v1.FeedProgress;
import rsfr.v1.OpenFeed;

/**
 * A feed between its request and the answer. It waits for its name, and then has its detector built
 * on a worker, because a front end's filters take time to design. Its batches wait unread.
 */
final class FeedOpening implements Session {
  private static final long RETRY_MS = 10;
  private static final long BYTES_PER_PARSED_MESSAGE = 64;

  private final PulseService service;
  private final PeerConnection connection;
  private final OpenFeed request;
  private final long requestBytes;
  private final long startNs;
  private boolean ended;

  /** Throws {@link IllegalArgumentException} for a bad name, or if there is no memory for it. */
  FeedOpening(PulseService service, PeerConnection connection, OpenFeed request) {
    FeedNames.require(request.getFeed());
    this.service = service;
    this.connection = connection;
    this.startNs = connection.clock.nowNs();
    this.request = request;
    this.requestBytes =
        2L * request.getSerializedSize()
            + BYTES_PER_PARSED_MESSAGE * request.getFrontEnd().getCalibrationCount();
    service.feedMemory.reserve(requestBytes, "this request");
  }

  void start() {
    connection.become(this, 0);
    awaitName();
  }

  @Override
  public State step() {
    return State.WAITING;
  }

  @Override
  public void handle(ClientMessage message) {
    throw new IllegalStateException("a waiting session is given no messages");
  }

  @Override
  public void stop(boolean feedsEnded) {
    throw PeerRefusal.shuttingDown();
  }

  @Override
  public void end(@Nullable PeerRefusal refusal) {
    ended = true;
    service.feedMemory.release(requestBytes);
    connection.close(refusal);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The last stage handles the failure.
  private void awaitName() {
    if (ended) {
      return;
    }
    String name = request.getFeed();
    if (service.feeds.vacate(name, request.getProgress().getRun())) {
      CompletableFuture.supplyAsync(this::buildDetector, service.admissions)
          .whenComplete((detector, failure) -> connection.execute(() -> open(detector, failure)));
      return;
    }
    Duration patience =
        service.feeds.isEnding(name) ? service.timeouts.request() : service.timeouts.name();
    if (connection.clock.hasPassed(patience, startNs)) {
      throw new PeerRefusal(
          Error.Code.CODE_FEED_IN_USE, "feed " + name + " is open on another connection");
    }
    connection.schedule(RETRY_MS, this::awaitName);
  }

  private FeedDetector buildDetector() {
    var spec = new FeedSpec(request);
    FeedProgress asked = request.getProgress();
    long lastCpi = Assembler.PULSE_LIMIT / spec.waveform().pulsesPerCpi() + 1;
    if (!isUpTo(asked.getNextPulse(), Assembler.PULSE_LIMIT)
        || !isUpTo(asked.getNextCpi(), lastCpi)
        || !isUpTo(asked.getFirstCpi(), asked.getNextCpi())
        || !isUpTo(asked.getCpisReported(), asked.getNextCpi() - asked.getFirstCpi())) {
      throw new IllegalArgumentException("progress must be empty, or as the server sent it");
    }
    return new FeedDetector(spec, service.engine);
  }

  private void open(FeedDetector detector, @Nullable Throwable failure) {
    if (ended) {
      return;
    }
    if (failure != null) {
      throw failure.getCause() instanceof IllegalArgumentException mistake
          ? PeerRefusal.of(mistake)
          : new IllegalStateException(failure);
    }
    FeedSession session = FeedSession.tryOpen(service, connection, detector, request);
    if (session == null) {
      awaitName();
    } else {
      service.feedMemory.release(requestBytes);
      session.start();
    }
  }

  private static boolean isUpTo(long value, long most) {
    return value >= 0 && value <= most;
  }
}
