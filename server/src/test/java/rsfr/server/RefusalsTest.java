package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static rsfr.server.TestRadar.PULSES;
import static rsfr.server.TestRadar.WAVEFORM;

import java.io.IOException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import rsfr.feed.internal.FeedSpec;
import rsfr.proto.internal.Frames;
import rsfr.v1.Bookmark;
import rsfr.v1.ClientMessage;
import rsfr.v1.DetectorOptions;
import rsfr.v1.Error.Code;
import rsfr.v1.FeedProgress;
import rsfr.v1.OpenFeed;
import rsfr.v1.PulseBatch;
import rsfr.v1.ServerMessage;
import rsfr.v1.ServerMessage.KindCase;
import rsfr.v1.Subscribe;
import rsfr.v1.Waveform;

class RefusalsTest {
  @AutoClose private final Rig rig = new Rig();

  static Stream<Arguments> badFirstFrames() {
    OpenFeed.Builder noWaveform = OpenFeed.newBuilder().setFeed("a");
    var tooFast = DetectorOptions.newBuilder().setMaxSpeedMps(1e8);
    var emptied = DetectorOptions.newBuilder().setStaticScene(true).setRemoveMovingClutter(true);
    var elsewhere = Bookmark.newBuilder().addPositions(Bookmark.Position.newBuilder().setFeed("b"));
    return Stream.of(
        arguments(hex("8080808004"), Code.CODE_BAD_FRAME, "at most 16777216 bytes"),
        arguments(hex("05ffffffffff"), Code.CODE_BAD_FRAME, "must hold one ClientMessage"),
        arguments(hex("010c"), Code.CODE_BAD_FRAME, "must hold one ClientMessage"),
        arguments(hex("80808001"), Code.CODE_OVER_LIMIT, "first frame must be at most 1048576"),
        arguments(hex("00"), Code.CODE_BAD_REQUEST, "but is not set"),
        arguments(hex("021200"), Code.CODE_BAD_REQUEST, "but is batch"),
        arguments(hex("023200"), Code.CODE_BAD_REQUEST, "feed must be a name of 1 to 128"),
        bad(noWaveform, "waveform must be set"),
        bad(TestRadar.request(""), "feed must be a name of 1 to 128 bytes"),
        bad(TestRadar.request("é".repeat(65)), "but has 130"),
        bad(TestRadar.request("a\nINFO forged"), "but is a<U+000A>INFO forged"),
        bad(TestRadar.request("a\u202Eb"), "but is a<U+202E>b"),
        bad(TestRadar.request("a").setSampleFormatValue(9), "sample_format must be from 0 to 2"),
        bad(TestRadar.request("a").setOverloadValue(9), "overload must be from 0 to 2"),
        bad(TestRadar.request("a").setDetector(emptied), "static_scene says that nothing moves"),
        bad(shaped(w -> w.setFrequencyStepHz(0)), "frequency_step_hz must be from"),
        bad(shaped(w -> w.setPulseIntervalS(Double.NaN)), "pulse_interval_s must be from"),
        bad(shaped(w -> w.setCarrierCount(0)), "carrier_count must be at least 1"),
        bad(
            TestRadar.request("a").setDetector(DetectorOptions.newBuilder().setFalseAlarmRate(1)),
            "false_alarm_rate must be above 0 and below 1"),
        bad(
            TestRadar.request("a").setProgress(FeedProgress.newBuilder().setRun(1).setNextCpi(-1)),
            "progress must be empty, or as the server sent it"),
        large(shaped(w -> w.setGateCount(-1)), "gate_count must be at most 65536, but is 42949"),
        large(shaped(w -> w.setCarrierCount(5000)), "carrier_count must be at most 4096"),
        large(shaped(w -> w.setPulsesPerCpi(5000)), "pulses_per_cpi must be at most 4096"),
        large(shaped(w -> w.setPulsesPerCpi(4096).setGateCount(8192)), "at most 16777216"),
        large(shaped(w -> w.setPulsesPerCpi(256).setGateCount(65_536)), "this waveform needs"),
        large(TestRadar.request("a").setDetector(tooFast), "max_speed_mps) must be at most 262144"),
        bad(Subscribe.newBuilder().setFromCpi(-1), "from_cpi must be at most"),
        bad(Subscribe.newBuilder().setFeed("a").setBookmark(elsewhere), "positions.feed must be"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("badFirstFrames")
  void nameTheFieldAndTheLimit(byte[] frame, Code code, String message) throws IOException {
    rig.start(config -> config.memoryBytes(16 << 20));

    assertThat(rig.connect().send(frame).expectRefusal(code)).contains(message);
  }

  @Test
  void aBadFrameEndsItsFeedAfterWhatWasAccepted() throws IOException {
    rig.start();
    Peer subscriber = rig.subscriber("a");

    Peer feed = rig.feed("a").send(TestRadar.pulses(0, PULSES + 5)).send(TestRadar.request("b"));

    assertThat(feed.expectRefusal(Code.CODE_BAD_REQUEST)).endsWith("but is open_feed");
    assertThat(subscriber.briefToEnd()).containsExactly("report 0", "report 1", "interrupted");
  }

  @Test
  void aPeerThatKeepsSendingStillGetsToReadItsError() throws IOException {
    rig.start();

    Peer peer = rig.connect().send(hex("00")).send(new byte[4 << 20]);

    peer.expectRefusal(Code.CODE_BAD_REQUEST);
  }

  @Test
  void aSubscriberMaySendOnlyHeartbeats() throws IOException {
    rig.start();

    Peer subscriber = rig.subscriber("a").send(hex("022a00")).sendEnd();

    assertThat(subscriber.expectRefusal(Code.CODE_BAD_REQUEST)).endsWith("but is end_feed");
  }

  @Test
  void aFrameThatWouldSwellWhenParsedIsRefusedUnparsed() throws IOException {
    rig.start();

    Peer feed = rig.feed("a");
    feed.send(PulseBatch.newBuilder().addAllCarriers(Collections.nCopies(1 << 21, 0)).build());

    assertThat(feed.expectRefusal(Code.CODE_OVER_LIMIT)).contains("1048576 bytes beside");
  }

  @Test
  void aNameHasOneFeedAndTheFeedsHaveALimit() throws IOException {
    rig.name = Rig.SOON;
    rig.start(config -> config.maxFeeds(1));
    Peer first = rig.feed("a");

    rig.connect().send(TestRadar.request("a")).expectRefusal(Code.CODE_FEED_IN_USE);
    assertThat(rig.connect().send(TestRadar.request("b")).expectRefusal(Code.CODE_OVER_LIMIT))
        .contains("limit of 1 open feeds");

    first.sendEnd().expect(KindCase.FEED_ENDED);
    rig.feed("b");
  }

  @Test
  void atTheLimitOfConnectionsAnIdleOneMakesWayAndThenNewcomersAreRefused() throws IOException {
    rig.start(config -> config.maxConnections(2).workers(1));
    rig.subscriber("a");
    Peer idle = rig.connect();

    rig.subscriber("a");

    idle.expectRefusal(Code.CODE_OVER_LIMIT);
    assertThat(rig.connect().expectRefusal(Code.CODE_OVER_LIMIT)).contains("limit of 2 conn");
  }

  @Test
  void heartbeatsAndHalfAFrameDoNotPutOffTheFirstRequest() throws IOException {
    rig.request = Rig.SOON;
    rig.start();

    Peer peer = rig.connect().send(hex("022a00" + "808010"));

    assertThat(peer.expectRefusal(Code.CODE_OVER_LIMIT)).endsWith("must come within 300 ms");
  }

  @Test
  void aFloodOfErrorsIsFoldedAndNoneIsLost() throws IOException {
    rig.start();
    Peer subscriber = rig.subscriber("a");
    Peer feed = rig.feed("a").sendCpis(0, 1);
    byte[] repeat =
        Frames.encode(ClientMessage.newBuilder().setBatch(TestRadar.pulses(0, 1)).build());
    for (int i = 0; i < 1000; i++) {
      feed.send(repeat);
    }
    feed.sendCpis(1, 2);
    subscriber.expect(KindCase.REPORT);
    subscriber.expect(KindCase.REPORT);

    List<ServerMessage> errors = feed.sendEnd().readToEnd();

    long told = 0;
    for (ServerMessage error : errors.subList(0, errors.size() - 1)) {
      String[] parts = error.getError().getMessage().split("; and | more errors", -1);
      told += 1 + (parts.length > 1 ? Long.parseLong(parts[1]) : 0);
    }
    assertThat(errors).hasSizeLessThan(500);
    assertThat(told).isEqualTo(1000);
  }

  private static OpenFeed.Builder shaped(UnaryOperator<Waveform.Builder> change) {
    return TestRadar.request("a").setWaveform(change.apply(FeedSpec.toWire(WAVEFORM).toBuilder()));
  }

  private static Arguments bad(OpenFeed.Builder request, String message) {
    return refused(ClientMessage.newBuilder().setOpenFeed(request), Code.CODE_BAD_REQUEST, message);
  }

  private static Arguments bad(Subscribe.Builder request, String message) {
    return refused(
        ClientMessage.newBuilder().setSubscribe(request), Code.CODE_BAD_REQUEST, message);
  }

  private static Arguments large(OpenFeed.Builder request, String message) {
    return refused(ClientMessage.newBuilder().setOpenFeed(request), Code.CODE_OVER_LIMIT, message);
  }

  private static Arguments refused(ClientMessage.Builder request, Code code, String message) {
    return arguments(Frames.encode(request.build()), code, message);
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
