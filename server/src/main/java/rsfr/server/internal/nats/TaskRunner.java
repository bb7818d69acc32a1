package rsfr.server.internal.nats;

import static rsfr.feed.internal.LimitException.requireAtMost;

import com.google.protobuf.InvalidProtocolBufferException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import rsfr.dsp.Cpi;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Model;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.detect.CpiPlan;
import rsfr.dsp.internal.detect.DetectionChain;
import rsfr.feed.internal.CpiDecoder;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.work.Build;
import rsfr.proto.internal.work.Reply;
import rsfr.proto.internal.work.Task;
import rsfr.server.internal.feed.FeedDetector;
import rsfr.v1.OpenFeed;

/** Answers tasks, which it does not trust, within an allowance of memory. For one thread. */
final class TaskRunner {
  /** For what a detector takes whatever its size. */
  private static final long DETECTOR_OVERHEAD_BYTES = 64 << 10;

  private record Key(String model, OpenFeed request) {}

  private record Buffers(DetectionChain chain, Cpi cpi, CpiPlan plan, long bytes) {}

  private final Supplier<Model> models;
  private final long limitBytes;
  private final Map<Key, Buffers> leastRecentFirst = new LinkedHashMap<>(16, 0.75f, true);
  private long heldBytes;

  TaskRunner(Supplier<Model> models, long limitBytes) {
    this.models = models;
    this.limitBytes = limitBytes;
  }

  static Reply refusal(String why) {
    return Reply.newBuilder().setRefusal(why).build();
  }

  Reply answer(byte[] message) {
    try {
      return run(Task.parseFrom(message));
    } catch (InvalidProtocolBufferException e) {
      return refusal("the message is not a task");
    } catch (IllegalArgumentException e) {
      return refusal(String.valueOf(e.getMessage()));
    }
  }

  long heldBytes() {
    return heldBytes;
  }

  private Reply run(Task task) {
    Model model = models.get();
    Build build = Builds.of(model);
    if (!task.getBuild().equals(build)) {
      throw new IllegalArgumentException("this worker has " + Builds.describe(build));
    }
    OpenFeed.Builder request =
        OpenFeed.newBuilder()
            .setFeed("task")
            .setWaveform(task.getWaveform())
            .setDetector(task.getDetector())
            .setSampleFormatValue(task.getSampleFormatValue());
    var spec =
        new FeedSpec((task.hasTracker() ? request.setTracker(task.getTracker()) : request).build());
    Buffers buffers = buffersFor(spec, model);
    DetectionChain chain = buffers.chain();
    requireAtMost(
        "first_block plus block_count",
        Integer.toUnsignedLong(task.getFirstBlock()) + Integer.toUnsignedLong(task.getBlockCount()),
        chain.blockCount());
    if (task.getBlockCount() == 0) {
      throw new IllegalArgumentException("block_count must be at least 1");
    }
    var part = new Part(task.getFirstBlock(), task.getBlockCount());
    load(task, spec, part.firstGateRead(chain), part.gatesRead(chain), buffers.cpi());
    chain.prepareAsIs(buffers.cpi(), buffers.plan());
    Reply.Builder reply = Reply.newBuilder();
    part.blocks().forEach(b -> reply.addBlocks(Blocks.toWire(chain.detect(buffers.plan(), b))));
    return reply.build();
  }

  /** Other gates keep the samples of earlier tasks, which the search does not read. */
  private static void load(Task task, FeedSpec spec, int firstGate, int gates, Cpi cpi) {
    int pulses = spec.waveform().pulsesPerCpi();
    requireCount("carriers", task.getCarriersCount(), pulses);
    int pulseBytes = gates * spec.encoding().sampleBytes();
    long pulsesUsed = task.getCarriersList().stream().filter(c -> c != Cpi.MISSING).count();
    requireCount("bytes of samples", task.getSamples().size(), pulsesUsed * pulseBytes);
    byte[] bytes = new byte[pulseBytes];
    float[] iq = new float[2 * gates];
    cpi.clear();
    if (task.getTimeOffsetsSCount() > 0) {
      requireCount("time offsets", task.getTimeOffsetsSCount(), pulses);
      IntStream.range(0, pulses).forEach(p -> cpi.setTimeOffsetS(p, task.getTimeOffsetsS(p)));
    }
    for (int pulse = 0, offset = 0; pulse < pulses; pulse++) {
      if (task.getCarriers(pulse) == Cpi.MISSING) {
        continue;
      }
      task.getSamples().substring(offset, offset + pulseBytes).copyTo(bytes, 0);
      offset += pulseBytes;
      spec.encoding().decode(bytes, 0, iq);
      float[] row = cpi.samples(pulse);
      System.arraycopy(iq, 0, row, 2 * firstGate, iq.length);
      try {
        cpi.setPulse(pulse, task.getCarriers(pulse), row, 0);
      } catch (IllegalArgumentException e) {
        Arrays.fill(row, 0); // A NaN that stayed would fail the tasks of other gates.
        throw e;
      }
    }
  }

  private Buffers buffersFor(FeedSpec spec, Model model) {
    RadarWaveform waveform = spec.waveform();
    DetectorSettings settings = spec.settings();
    var key = new Key(model.fingerprint(), spec.request());
    Buffers buffers = leastRecentFirst.get(key);
    if (buffers != null) {
      return buffers;
    }
    FeedDetector.requireSearchWithinLimit(spec);
    long bytes =
        DETECTOR_OVERHEAD_BYTES
            + CpiDecoder.bytes(spec)
            + DetectionChain.planBytes(waveform, settings)
            + DetectionChain.workspaceBytes(waveform, settings);
    requireAtMost("the bytes of memory for one of this worker's threads", bytes, limitBytes);
    Iterator<Buffers> held = leastRecentFirst.values().iterator();
    while (heldBytes + bytes > limitBytes) {
      heldBytes -= held.next().bytes();
      held.remove();
    }
    var chain = new DetectionChain(waveform, settings, model);
    buffers = new Buffers(chain, new Cpi(waveform), chain.newPlan(), bytes);
    leastRecentFirst.put(key, buffers);
    heldBytes += bytes;
    return buffers;
  }

  private static void requireCount(String what, long count, long expected) {
    if (count != expected) {
      throw new IllegalArgumentException(
          "the task must have %d %s, but has %d".formatted(expected, what, count));
    }
  }
}
