package rsfr.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static rsfr.server.Rig.eventually;
import static rsfr.server.Rig.inBackground;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.network.Networks;
import rsfr.v1.ServerMessage;

class ModelReloadTest {
  @AutoClose private final Rig rig = new Rig();
  @TempDir Path directory;

  @Test
  void aDamagedFileIsRefusedAtStartByName() throws IOException {
    Path file = write("first");
    damage(file);

    assertThatThrownBy(() -> rig.start(config -> config.modelFile(file)))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(file.toString())
        .hasMessageContaining("checksum");
  }

  @Test
  void aNewFileTakesOverWithoutLosingACpiAndADamagedOneDoesNot() throws Exception {
    Path file = write("first");
    rig.start(config -> config.modelFile(file));
    Future<List<ServerMessage>> reading = inBackground(rig.subscriber("a")::readToEnd);
    Peer feed = rig.connect();
    assertThat(feed.open(TestRadar.request("a")).getModel()).isEqualTo("first");
    var sent = new AtomicLong();

    write("second");
    eventually(
        () -> {
          feed.send(TestRadar.cpi(sent.getAndIncrement()));
          assertThat(rig.view("a").model()).isEqualTo("second");
        });
    damage(file);
    eventually(
        () -> {
          feed.send(TestRadar.cpi(sent.getAndIncrement()));
          assertThat(rig.monitor().incidents())
              .anyMatch(incident -> incident.message().endsWith("keeping model second"));
        });
    feed.send(TestRadar.cpi(sent.getAndIncrement())).sendEnd();

    assertThat(Promise.keptFor(reading.get(), sent.get()).gapCpis).isEmpty();
    assertThat(rig.connect().open(TestRadar.request("b")).getModel()).isEqualTo("second");
    assertThat(rig.monitor().registry().scrape())
        .contains("rsfr_model_reloads_total{result=\"loaded\"} 1");
  }

  private Path write(String name) throws IOException {
    ModelFile shipped = Networks.pretrained().agile().toFile();
    Map<String, String> properties = new HashMap<>(shipped.properties());
    properties.put("name", name);
    Path file = directory.resolve("served.model");
    shipped.withProperties(properties).write(file);
    return file;
  }

  private static void damage(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, bytes);
  }
}
