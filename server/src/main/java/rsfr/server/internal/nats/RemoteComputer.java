package rsfr.server.internal.nats;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;
import static rsfr.feed.internal.LimitException.requireAtMost;

import com.google.protobuf.InvalidProtocolBufferException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.internal.detect.BlockResult;
import rsfr.proto.internal.work.Build;
import rsfr.proto.internal.work.Reply;
import rsfr.server.internal.compute.CpiComputer;
import rsfr.server.internal.nats.NatsMeters.Outcome;
import rsfr.server.internal.nats.NatsMeters.Reason;

/**
 * Has workers search a CPI, and searches here whatever they cannot. All of its work runs on the
 * feed's own share of the local threads.
 */
final class RemoteComputer implements CpiComputer {
  private static final int ATTEMPTS = 2;

  /** The hop is hidden by having more under way, as long as that takes little memory. */
  private static final int MAX_CPIS_IN_FLIGHT = 8;

  private static final int BLOCKS_IN_FLIGHT = 64;

  private final NatsLink link;
  private final PendingTasks requests;
  private final Roster roster;
  private final CpiComputer local;
  private final NatsMeters meters;

  RemoteComputer(
      NatsLink link, PendingTasks requests, Roster roster, CpiComputer local, NatsMeters meters) {
    this.link = link;
    this.requests = requests;
    this.roster = roster;
    this.local = local;
    this.meters = meters;
  }

  @Override
  public CompletableFuture<List<BlockResult>> compute(Job job) {
    int payloadBytes = link.maxPayload();
    if (payloadBytes == 0) {
      return allHere(job, Reason.NO_BROKER);
    }
    Build build = Builds.of(job.model());
    if (roster.census(build).usable() == 0) {
      return allHere(job, Reason.NO_WORKER);
    }
    var tasks = new TaskWriter(job, build);
    List<Part> parts = tasks.split(payloadBytes);
    if (parts.isEmpty()) {
      return allHere(job, Reason.TOO_LARGE);
    }
    return concat(parts.stream().map(part -> new Attempt(tasks, part, 1).start()).toList());
  }

  @Override
  public int cpisInFlight(int blocksPerCpi) {
    int remote = Math.min(MAX_CPIS_IN_FLIGHT, BLOCKS_IN_FLIGHT / blocksPerCpi);
    return Math.max(remote, local.cpisInFlight(blocksPerCpi));
  }

  private CompletableFuture<List<BlockResult>> allHere(Job job, Reason reason) {
    meters.searchedHere(reason, job.chain().blockCount());
    return local.compute(job);
  }

  /** Even a failure waits for the other pieces, which still read the job's buffers. */
  private static CompletableFuture<List<BlockResult>> concat(
      List<CompletableFuture<List<BlockResult>>> pieces) {
    return CompletableFuture.allOf(pieces.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> pieces.stream().flatMap(piece -> piece.join().stream()).toList());
  }

  /** One sending of one part. */
  private final class Attempt {
    private final TaskWriter tasks;
    private final Job job;
    private final Part part;
    private final int number;
    private final long startNs = System.nanoTime();

    Attempt(TaskWriter tasks, Part part, int number) {
      this.tasks = tasks;
      this.job = tasks.job();
      this.part = part;
      this.number = number;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The nested future is flattened.
    CompletableFuture<List<BlockResult>> start() {
      String subject = roster.subjectFor(tasks.build());
      if (subject == null) {
        return searchHere();
      }
      byte[] task = tasks.write(part);
      meters.sent(task.length);
      return requests
          .send(subject, task)
          .handleAsync(this::ended, job.workers())
          .thenCompose(Function.identity());
    }

    private CompletableFuture<List<BlockResult>> ended(
        byte @Nullable [] reply, @Nullable Throwable failure) {
      if (failure instanceof TimeoutException) {
        roster.distrustGroup();
        return fail(Outcome.TIMEOUT, "a worker did not answer in time; its task is done again");
      }
      if (reply == null) {
        return retry(Outcome.UNDELIVERED);
      }
      try {
        requireAtMost("its size", reply.length, NatsLink.MAX_MESSAGE_BYTES);
        return answered(Reply.parseFrom(reply));
      } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
        return fail(Outcome.BAD_REPLY, "a worker's reply is unusable: " + e.getMessage());
      }
    }

    private CompletableFuture<List<BlockResult>> answered(Reply reply) {
      if (reply.getBusy()) {
        return retry(Outcome.BUSY);
      }
      if (!reply.getRefusal().isEmpty()) {
        // The next worker would most likely refuse it too.
        meters.ended(Outcome.REFUSED);
        warn(Outcome.REFUSED, "a worker refused a task: %.300s".formatted(reply.getRefusal()));
        return searchHere();
      }
      List<BlockResult> blocks = Blocks.fromWire(reply.getBlocksList(), part, job.chain());
      long searchNs =
          blocks.stream().mapToLong(b -> b.screenNs() + b.networkNs() + b.refineNs()).sum();
      meters.searchedRemotely(blocks.size(), System.nanoTime() - startNs - searchNs);
      return completedFuture(blocks);
    }

    private CompletableFuture<List<BlockResult>> fail(Outcome outcome, String problem) {
      warn(outcome, problem);
      return retry(outcome);
    }

    private CompletableFuture<List<BlockResult>> retry(Outcome outcome) {
      meters.ended(outcome);
      return number < ATTEMPTS ? new Attempt(tasks, part, number + 1).start() : searchHere();
    }

    private void warn(Outcome outcome, String problem) {
      meters.warn(NatsMeters.label(outcome), problem);
    }

    private CompletableFuture<List<BlockResult>> searchHere() {
      meters.searchedHere(Reason.TASK_FAILED, part.blockCount());
      return concat(part.blocks().mapToObj(this::searchHere).toList());
    }

    private CompletableFuture<List<BlockResult>> searchHere(int block) {
      return supplyAsync(() -> List.of(job.chain().detect(job.plan(), block)), job.workers());
    }
  }
}
