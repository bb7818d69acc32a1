package rsfr.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.code_intelligence.jazzer.api.BugDetectors;
import io.netty.util.ResourceLeakDetector;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.network.Networks;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.SampleEncoding;
import rsfr.proto.internal.Frames;
import rsfr.server.internal.access.Role;
import rsfr.server.internal.access.Tokens;
import rsfr.v1.Bookmark;
import rsfr.v1.ClientMessage;
import rsfr.v1.DetectorOptions;
import rsfr.v1.EndFeed;
import rsfr.v1.Error.Code;
import rsfr.v1.FeedProgress;
import rsfr.v1.FrontEnd;
import rsfr.v1.Heartbeat;
import rsfr.v1.OpenFeed;
import rsfr.v1.OverloadPolicy;
import rsfr.v1.PulseCompression;
import rsfr.v1.SampleFormat;
import rsfr.v1.Scatterer;
import rsfr.v1.ServerMessage;
import rsfr.v1.Subscribe;
import rsfr.v1.TapFeed;
import rsfr.v1.TrackerOptions;

/** What Jazzer calls. Each target may refuse its input in the stated way, and in no other. */
public final class FuzzTargets {
  private static final Connections CONNECTIONS = new Connections();
  private static final List<Target> TARGETS =
      List.of(CONNECTIONS, new TokenFiles(), new ModelFiles());

  private interface Target {
    List<byte[]> seeds();

    void take(byte[] input) throws Exception;
  }

  private FuzzTargets() {}

  /** Only Jazzer calls this, before the first input. */
  public static void fuzzerInitialize() throws IOException {
    CONNECTIONS.start();
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.SIMPLE);
    BugDetectors.allowNetworkConnections((host, port) -> port == CONNECTIONS.rig.port());
  }

  /** Takes the inputs without Jazzer. */
  static void replay(List<byte[]> inputs) throws Exception {
    try (Rig unused = CONNECTIONS.start()) {
      for (byte[] input : inputs) {
        assertThatCode(() -> fuzzerTestOneInput(input))
            .as(() -> "the input " + Base64.getEncoder().encodeToString(input))
            .doesNotThrowAnyException();
      }
    }
  }

  /** The first byte picks the target, so that one JVM serves them all. */
  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    if (input.length > 0) {
      TARGETS
          .get(Math.floorMod(input[0], TARGETS.size()))
          .take(Arrays.copyOfRange(input, 1, input.length));
    }
  }

  static List<byte[]> seeds() {
    List<byte[]> inputs = new ArrayList<>();
    for (int target = 0; target < TARGETS.size(); target++) {
      for (byte[] seed : TARGETS.get(target).seeds()) {
        inputs.add(ByteBuffer.allocate(1 + seed.length).put((byte) target).put(seed).array());
      }
    }
    return inputs;
  }

  /** Sends the bytes to a real server, as all that one connection has to say. */
  private static final class Connections implements Target {
    private Rig rig;

    Rig start() throws IOException {
      rig = new Rig();
      rig.start(config -> config.workers(1).memoryBytes(16 << 20));
      return rig;
    }

    @Override
    public List<byte[]> seeds() {
      var tiny = RadarWaveform.reference(1).withShape(2, 8);
      OpenFeed.Builder open = TestRadar.request("a").setWaveform(FeedSpec.toWire(tiny));
      Cpi cpi = new Simulator(tiny, 1).next(List.of(new PointTarget(150, 20, 40)));
      var position = Bookmark.Position.newBuilder().setFeed("a").setRun(1).setNextCpi(1);
      var compression =
          PulseCompression.newBuilder().addReference(1).addReference(0).setSamplesPerGate(1);
      return List.of(
          frames(
              ClientMessage.newBuilder().setOpenFeed(open),
              ClientMessage.newBuilder().setBatch(SampleEncoding.CF32_LE.encode(cpi, 1)),
              ClientMessage.newBuilder().setEndFeed(EndFeed.getDefaultInstance())),
          frames(
              ClientMessage.newBuilder()
                  .setOpenFeed(
                      open.setSampleFormat(SampleFormat.SAMPLE_FORMAT_CI16_LE)
                          .setOverload(OverloadPolicy.OVERLOAD_POLICY_DROP_OLDEST)
                          .setDetector(
                              DetectorOptions.newBuilder()
                                  .setFalseAlarmRate(0.01)
                                  .setMaxSpeedMps(300)
                                  .setRemoveStaticClutter(true)
                                  .setRemoveMovingClutter(true)
                                  .setWorkLimitCpis(2))
                          .setTracker(TrackerOptions.newBuilder().setMaxAccelerationMps2(50))
                          .setFrontEnd(
                              FrontEnd.newBuilder()
                                  .setRangeOffsetM(1)
                                  .setRemoveIqImbalance(true)
                                  .setCompression(compression))
                          .setProgress(FeedProgress.newBuilder().setRun(1).setNextCpi(1))),
              ClientMessage.newBuilder()
                  .setBatch(
                      SampleEncoding.CI16_LE
                          .encode(cpi, 9)
                          .setFirstPulse(20)
                          .addAllTimeOffsetsS(Collections.nCopies(8, 1e-6f)))),
          frames(
              ClientMessage.newBuilder()
                  .setSubscribe(
                      Subscribe.newBuilder()
                          .setFromCpi(1)
                          .setBookmark(Bookmark.newBuilder().addPositions(position))),
              ClientMessage.newBuilder().setHeartbeat(Heartbeat.getDefaultInstance())),
          frames(ClientMessage.newBuilder().setTapFeed(TapFeed.newBuilder().setFeed("a"))));
    }

    @Override
    public void take(byte[] input) throws IOException {
      try (Peer peer = new Peer(rig.port())) {
        peer.send(input).socket.shutdownOutput();
        for (ServerMessage message; (message = peer.read()) != null; ) {
          assertThat(message.getError().getCode()).isNotEqualTo(Code.CODE_INTERNAL);
          for (Scatterer found : message.getReport().getScatterersList()) {
            assertThat(found.getAllFields().values())
                .allMatch(value -> Double.isFinite(((Number) value).doubleValue()), "finite");
          }
        }
      }
      assertThat(rig.monitor().incidents()).noneMatch(seen -> seen.kind().startsWith("internal"));
      assertThat(rig.monitor().feeds()).isEmpty();
      assertThat(
              rig.reservedBytes("feeds")
                  + rig.reservedBytes("frames")
                  + rig.reservedBytes("requests"))
          .isZero();
    }

    private static byte[] frames(ClientMessage.Builder... messages) {
      var bytes = new ByteArrayOutputStream();
      for (ClientMessage.Builder message : messages) {
        bytes.writeBytes(Frames.encode(message.build()));
      }
      return bytes.toByteArray();
    }
  }

  /** Reads the bytes as a tokens file. */
  private static final class TokenFiles implements Target {
    @Override
    public List<byte[]> seeds() {
      String text = "# site\nfeed one north\r\nsubscribe two\nmonitor three";
      return List.of(text.getBytes(UTF_8), text.getBytes(StandardCharsets.UTF_16));
    }

    @Override
    public void take(byte[] input) {
      Tokens tokens;
      try {
        tokens = Tokens.parse(input);
      } catch (IOException refused) {
        assertThat(refused).hasMessageMatching("(it|line \\d+) [ -~]+");
        return;
      }
      assertThat(tokens.areRequired()).isTrue();
      assertThat(Role.values()).allMatch(role -> tokens.grant(role, "").isEmpty());
    }
  }

  /** Reads the bytes as a model file, as they are and with a checksum that lets them past. */
  private static final class ModelFiles implements Target {
    @Override
    public List<byte[]> seeds() {
      byte[] file = Networks.pretrained().agile().toFile().encode();
      return List.of(Arrays.copyOf(file, file.length - 32));
    }

    @Override
    public void take(byte[] input) throws NoSuchAlgorithmException {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(input);
      read(input);
      read(ByteBuffer.allocate(input.length + digest.length).put(input).put(digest).array());
    }

    private static void read(byte[] bytes) {
      try {
        Networks model = Networks.from(ModelFile.decode(bytes));
        assertThat(model.fingerprint()).hasSize(64);
      } catch (IOException | IllegalArgumentException refused) {
        assertThat(refused.getMessage()).isNotBlank();
      }
    }
  }
}
