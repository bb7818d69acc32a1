package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static rsfr.server.Rig.eventually;
import static rsfr.server.Rig.inBackground;
import static rsfr.server.TestRadar.PULSES;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.Frames;
import rsfr.v1.ClientMessage;
import rsfr.v1.Error.Code;
import rsfr.v1.PulseBatch;
import rsfr.v1.ServerMessage.KindCase;

class LargeFramesTest {
  private static final int CPIS = 100;
  private static final int GATES = 64;
  private static final int HEAD_BYTES = 100;
  private static final byte[] FRAME = largeFrame();

  @AutoClose private final Rig rig = new Rig();

  @Test
  void oneBorrowsMemoryAndWaitsWhileAnotherHasIt() throws Exception {
    startWithRoomForOneFrame();
    Peer first = wideFeed("a");
    Peer second = wideFeed("b");

    beginFrame(first);
    Future<?> waiting = inBackground(() -> second.send(FRAME).sendEnd());
    finishFrame(first);

    waiting.get();
    expectAllReported(first);
    expectAllReported(second);
  }

  @Test
  void oneThatTricklesMakesWayForOneThatWaits() throws Exception {
    rig.largeFrame = Rig.SOON;
    startWithRoomForOneFrame();
    Peer slow = wideFeed("a");
    Peer waiting = wideFeed("b");

    beginFrame(slow);
    waiting.send(FRAME).sendEnd();

    assertThat(slow.expectRefusal(Code.CODE_OVER_LIMIT)).contains("must arrive within 300 ms");
    expectAllReported(waiting);
  }

  @Test
  void oneMayTakeItsTimeWhileNobodyWaits() throws Exception {
    rig.largeFrame = Duration.ZERO;
    rig.heartbeat = Rig.SOON;
    startWithRoomForOneFrame();
    Peer slow = wideFeed("a");

    beginFrame(slow);
    slow.expectHeartbeats(3);
    finishFrame(slow);

    expectAllReported(slow);
  }

  /** Jazzer found the first: it is within the pool's limit, but the feed itself holds too much. */
  @ParameterizedTest
  @ValueSource(ints = {6_291_455, Frames.MAX_BYTES})
  void oneThatNoRepaymentCouldMakeRoomForIsRefusedAtOnce(int frameBytes) throws IOException {
    rig.start(config -> config.memoryBytes(16 << 20));
    byte[] count = new byte[CodedOutputStream.computeUInt32SizeNoTag(frameBytes)];
    CodedOutputStream.newInstance(count).writeUInt32NoTag(frameBytes);

    Peer feed = rig.feed("a").send(count);

    assertThat(feed.expectRefusal(Code.CODE_OVER_LIMIT))
        .startsWith("a frame of " + frameBytes + " bytes needs");
  }

  @Test
  void newFeedsCannotTakeTheMemoryThatAnOpenOneNeedsForThem() throws IOException {
    rig.start(config -> config.memoryBytes(16 << 20));
    Peer first = rig.feed("a");
    int opened = 0;
    while (rig.connect().send(TestRadar.request("b" + opened)).read().hasFeedOpened()) {
      opened++;
    }

    first.send(TestRadar.pulses(0, 1000 * PULSES)).sendEnd();

    assertThat(opened).isPositive();
    assertThat(first.expect(KindCase.FEED_ENDED).getFeedEnded().getCpisReported()).isEqualTo(1000);
  }

  /** What two feeds leave of their pool, which is 21/32 of all, holds one frame and not two. */
  private void startWithRoomForOneFrame() throws IOException {
    RsfrServer trial = rig.start();
    Peer feed = wideFeed("trial");
    long feedBytes = (long) rig.reservedBytes("feeds");
    feed.close();
    trial.close();
    rig.start(config -> config.memoryBytes((2 * feedBytes + 3L * FRAME.length) * 32 / 21));
    rig.computer.answer(job -> ScriptedComputer.crowd(0, 0));
  }

  private Peer wideFeed(String name) throws IOException {
    var waveform = FeedSpec.toWire(RadarWaveform.reference(GATES));
    return rig.feed(TestRadar.request(name).setWaveform(waveform));
  }

  private void beginFrame(Peer feed) throws IOException {
    double before = rig.reservedBytes("feeds");
    feed.send(Arrays.copyOf(FRAME, HEAD_BYTES));
    eventually(() -> assertThat(rig.reservedBytes("feeds")).isGreaterThan(before + FRAME.length));
  }

  private static void finishFrame(Peer feed) throws IOException {
    feed.send(Arrays.copyOfRange(FRAME, HEAD_BYTES, FRAME.length)).sendEnd();
  }

  private static void expectAllReported(Peer feed) throws IOException {
    assertThat(feed.expect(KindCase.FEED_ENDED).getFeedEnded().getCpisReported()).isEqualTo(CPIS);
  }

  private static byte[] largeFrame() {
    int pulses = CPIS * RadarWaveform.reference(GATES).pulsesPerCpi();
    PulseBatch.Builder batch =
        PulseBatch.newBuilder()
            .addAllCarriers(Collections.nCopies(pulses, 0))
            .setSamples(ByteString.copyFrom(new byte[pulses * GATES * 2 * Float.BYTES]));
    return Frames.encode(ClientMessage.newBuilder().setBatch(batch).build());
  }
}
