package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static rsfr.server.CheckedFeed.BLOCKS;
import static rsfr.server.CheckedFeed.BURST;
import static rsfr.v1.SampleFormat.SAMPLE_FORMAT_CI16_LE;

import io.nats.client.Connection;
import io.nats.client.Message;
import io.nats.client.Subscription;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.network.Networks;
import rsfr.v1.DetectorOptions;
import rsfr.v1.FrontEnd;
import rsfr.v1.PulseCompression;
import rsfr.v1.ServerMessage;

/** Scale-out on a broker that works. {@link CheckedFeed} holds each result to one process's. */
class ScaleOutTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @AutoClose private final Cluster cluster = new Cluster();
  @TempDir Path directory;
  private NatsBroker broker;

  @Test
  void workersDoAllTheSearchingOneTaskForEachCpi() throws IOException {
    cluster.serveWithWorker(broker(""));

    new CheckedFeed(cluster.rig).send().send().finish();

    assertThat(cluster.count("local.blocks")).isZero();
    assertThat(cluster.rig.monitor().registry().scrape())
        .contains(
            "rsfr_nats_remote_blocks_total " + 2 * BURST * BLOCKS,
            "rsfr_nats_tasks_total{result=\"done\"} " + 2 * BURST,
            "rsfr_nats_hop_seconds_bucket{le=\"+Inf\"} " + 2 * BURST,
            "rsfr_nats_hop_seconds_bucket{le=\"0.001\"}",
            "rsfr_nats_connected 1");
  }

  @Test
  void aCpiLargerThanThePayloadIsSplitByGates() throws IOException {
    cluster.serveWithWorker(broker("max_payload: 24000"));

    new CheckedFeed(cluster.rig).send().finish();

    assertThat(cluster.tasks("done")).isEqualTo(2 * BURST);
    assertThat(cluster.count("local.blocks")).isZero();
  }

  @Test
  void sixteenBitSamplesTravelAsSuchUnlessTheyWereCorrected() throws IOException {
    cluster.serveWithWorker(broker("max_payload: 24000"));
    var options =
        DetectorOptions.newBuilder()
            .setRemoveStaticClutter(true)
            .setFalseAlarmRate(1e-2)
            .setMaxSpeedMps(200);
    var frontEnd =
        FrontEnd.newBuilder()
            .setDcOffsetI(0.25)
            .setRangeOffsetM(3.3)
            .setCompression(
                PulseCompression.newBuilder().addAllReference(List.of(1f, 0f, .3f, 0f)));

    var plain = CheckedFeed.request("plain").setSampleFormat(SAMPLE_FORMAT_CI16_LE);
    new CheckedFeed(cluster.rig, plain.setDetector(options)).send().finish();
    assertThat(cluster.tasks("done")).isEqualTo(BURST);

    var corrected = CheckedFeed.request("corrected").setSampleFormat(SAMPLE_FORMAT_CI16_LE);
    new CheckedFeed(cluster.rig, corrected.setFrontEnd(frontEnd)).send().finish();
    assertThat(cluster.tasks("done")).isEqualTo(BURST + 2 * BURST);
    assertThat(cluster.count("local.blocks")).isZero();
  }

  @Test
  void aBlockLargerThanThePayloadIsSearchedByTheServer() throws IOException {
    cluster.serveWithWorker(broker("max_payload: 4096"));

    new CheckedFeed(cluster.rig).send().finish();

    assertThat(cluster.count("local.blocks", "reason", "too_large")).isEqualTo(BURST * BLOCKS);
    assertThat(cluster.count("tasks")).isZero();
  }

  @Test
  void aWorkerWithAnotherModelIsNamedAndIdleUntilItsFileIsReplaced() throws IOException {
    NatsLogin access = broker("");
    ModelFile shipped = Networks.pretrained().agile().toFile();
    Map<String, String> properties = new HashMap<>(shipped.properties());
    properties.put("name", "another");
    Path file = directory.resolve("worker.model");
    shipped.withProperties(properties).write(file);
    cluster.serve(access);
    cluster.worker(access, file);
    cluster.awaitIncident("gets no work: it has model another");
    cluster.awaitWorkers("mismatched", 1);

    var feed = new CheckedFeed(cluster.rig).send().receive();
    assertThat(cluster.count("local.blocks", "reason", "no_worker")).isEqualTo(BURST * BLOCKS);

    cluster.worker(access, null);
    cluster.awaitWorkers("usable", 1);
    feed.send().send().finish();
    assertThat(cluster.count("tasks")).isEqualTo(cluster.tasks("done")).isEqualTo(2 * BURST);

    try (var pretrained = Networks.class.getResourceAsStream("/rsfr/dsp/pretrained/agile.model")) {
      Files.write(file, pretrained.readAllBytes());
    }
    cluster.awaitWorkers("usable", 2);
  }

  @Test
  void eachFeedHasASubjectThatCarriesWhatItsSubscribersGet() throws Exception {
    cluster.serve(broker(""));
    cluster.awaitConnected(true);
    Connection listener = cluster.own(broker.connect());
    Subscription subjects = listener.subscribe("rsfr.reports.*");
    listener.flush(PATIENCE);

    for (var names :
        Map.of("mast_1-a", "mast_1-a", "a.* >%é", "a%2E%2A%20%3E%25%C3%A9").entrySet()) {
      var feed = new CheckedFeed(cluster.rig, CheckedFeed.request(names.getKey()));
      for (ServerMessage expected : feed.send().finish()) {
        Message message = subjects.nextMessage(PATIENCE);
        assertThat(message.getSubject()).isEqualTo("rsfr.reports." + names.getValue());
        assertThat(ServerMessage.parseFrom(message.getData())).isEqualTo(expected);
      }
    }
  }

  private NatsLogin broker(String settings) throws IOException {
    broker = cluster.broker(directory, settings);
    return NatsLogin.of(broker.url());
  }
}
