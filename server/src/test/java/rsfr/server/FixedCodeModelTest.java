package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.feed.internal.FeedSpec;
import rsfr.feed.internal.SampleEncoding;
import rsfr.v1.DetectionReport;
import rsfr.v1.OpenFeed;

class FixedCodeModelTest {
  private static final Path SHIPPED = Path.of("../models/pretrained/fixed-code.model");
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(2);

  @AutoClose private final Cluster cluster = new Cluster();
  private final Rig rig = cluster.rig;

  @Test
  void itServesTheCpisOfItsCodeAndTheAgileNetworkServesTheRest() throws Exception {
    rig.start(config -> config.modelFile(SHIPPED));

    assertThat(modelsServingOwnOtherAndOwnCode())
        .containsExactly("fixed-code", "agile", "fixed-code");
  }

  @Test
  void itDoesSoOnANatsWorkerToo(@TempDir Path directory) throws Exception {
    var login = NatsLogin.of(cluster.broker(directory, "").url());
    cluster.serve(login, config -> config.modelFile(SHIPPED));
    cluster.worker(login, SHIPPED);
    cluster.awaitWorkers("usable", 1);

    assertThat(modelsServingOwnOtherAndOwnCode())
        .containsExactly("fixed-code", "agile", "fixed-code");
    assertThat(cluster.tasks("done")).isEqualTo(3);
    assertThat(cluster.count("local.blocks")).isZero();
  }

  private List<String> modelsServingOwnOtherAndOwnCode() throws IOException {
    String stated = ModelFile.read(SHIPPED, file -> file.text("code"));
    int[] ownCode = Arrays.stream(stated.split("\\D+")).mapToInt(Integer::parseInt).toArray();
    var simulator = new Simulator(WAVEFORM, 99);
    Peer subscriber = rig.subscriber("a");
    Peer feed = rig.connect();
    feed.open(OpenFeed.newBuilder().setFeed("a").setWaveform(FeedSpec.toWire(WAVEFORM)));

    var cpi = new Cpi(WAVEFORM);
    List<String> servedBy = new ArrayList<>();
    long firstPulse = 0;
    for (int[] code : List.of(ownCode, simulator.nextCode(), ownCode)) {
      simulator.fill(cpi, code, List.of(new PointTarget(152, 140, 30)));
      feed.send(SampleEncoding.CF32_LE.encode(cpi, 1).setFirstPulse(firstPulse).build());
      firstPulse += code.length;
      DetectionReport report = subscriber.read().getReport();
      assertThat(report.getScatterersCount()).isEqualTo(1);
      assertThat(report.getScatterers(0).getVelocityMps()).isCloseTo(140, within(0.5));
      servedBy.add(rig.view("a").model());
    }
    return servedBy;
  }
}
