package rsfr.server.internal.feed;

import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rsfr.feed.internal.DetectedCpi;
import rsfr.feed.internal.OrderedStage;
import rsfr.server.internal.monitor.FeedMetrics;
import rsfr.server.internal.monitor.Stage;
import rsfr.server.internal.publish.Broker;
import rsfr.server.internal.publish.FeedLog;
import rsfr.v1.DetectionReport;
import rsfr.v1.FeedEnded;
import rsfr.v1.FeedProgress;
import rsfr.v1.Gap;
import rsfr.v1.ServerMessage;

/** Publishes one feed's tickets, and keeps its progress. One thread at a time may publish. */
final class FeedPublisher {
  private static final Logger logger = LoggerFactory.getLogger(FeedPublisher.class);

  private final String feed;
  private final OrderedStage stage;
  private final Broker broker;
  private final FeedLog log;
  private final FeedMetrics metrics;
  private final Function<ServerMessage, byte[]> encoder;
  private volatile FeedProgress progress;

  FeedPublisher(
      String feed,
      OrderedStage stage,
      Broker broker,
      FeedLog log,
      FeedMetrics metrics,
      Function<ServerMessage, byte[]> encoder) {
    this.feed = feed;
    this.stage = stage;
    this.broker = broker;
    this.log = log;
    this.metrics = metrics;
    this.encoder = encoder;
    this.progress = log.start();
  }

  FeedProgress progress() {
    return progress;
  }

  /** Publishes a report, or a gap in its place if the report cannot be made. */
  void report(Ticket ticket, DetectedCpi cpi) {
    ServerMessage message;
    byte[] frame;
    try {
      DetectionReport.Builder report = stage.report(cpi).setRun(progress.getRun());
      report.setLatencyNs(System.nanoTime() - ticket.lastArrivalNs);
      message = ServerMessage.newBuilder().setReport(report).build();
      frame = encoder.apply(message);
    } catch (RuntimeException | OutOfMemoryError e) {
      logger.error("feed {}: the report of CPI {} cannot be made", feed, ticket.firstCpi, e);
      ticket.cause = Gap.Cause.CAUSE_INTERNAL_ERROR;
      gap(ticket, ticket);
      return;
    }
    publish(message, frame, ticket, ticket);
    ticket.add(Stage.PUBLISHING, System.nanoTime() - ticket.detectedNs);
    metrics.reported(message.getReport(), ticket.stageNs);
  }

  /** Publishes a row of tickets with the same cause as one gap. */
  void gap(Ticket first, Ticket last) {
    Gap gap =
        Gap.newBuilder()
            .setFeed(feed)
            .setRun(progress.getRun())
            .setFirstCpi(first.firstCpi)
            .setCount(last.firstCpi + last.count - first.firstCpi)
            .setCause(first.cause)
            .build();
    ServerMessage message = ServerMessage.newBuilder().setGap(gap).build();
    publish(message, encoder.apply(message), first, last);
    metrics.skipped(gap);
  }

  FeedEnded end(FeedEnded.Reason reason, long nextPulse, long badBatchErrors) {
    progress =
        progress.toBuilder().setNextPulse(nextPulse).setBadBatchErrors(badBatchErrors).build();
    return broker.end(log, reason, progress);
  }

  private void publish(ServerMessage message, byte[] frame, Ticket first, Ticket last) {
    FeedProgress before = progress;
    FeedProgress after =
        before.toBuilder()
            .setFirstCpi(FeedLog.hasBegun(before) ? before.getFirstCpi() : first.firstCpi)
            .setNextCpi(last.firstCpi + last.count)
            .setNextPulse(last.nextPulse)
            .setReportTimeUnixNs(
                message.hasReport()
                    ? message.getReport().getTimeUnixNs()
                    : before.getReportTimeUnixNs())
            .setCpisReported(before.getCpisReported() + (message.hasReport() ? 1 : 0))
            .build();
    broker.publish(log, message, frame, after);
    progress = after;
  }
}
