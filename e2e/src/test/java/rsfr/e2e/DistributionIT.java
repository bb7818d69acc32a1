package rsfr.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The archive, unpacked in a path with spaces and run through a relative symbolic link. */
class DistributionIT {
  @TempDir static Path directory;
  private static Path home;
  private static Path rsfr;

  @BeforeAll
  static void install() throws Exception {
    Path launcher = Project.install(directory.resolve("my programs"));
    home = launcher.getParent().getParent();
    rsfr = Files.createSymbolicLink(directory.resolve("link"), directory.relativize(launcher));
  }

  @Test
  void theDemoFindsTheRecedingAircraftAndPrintsNoStrayWarnings() throws Exception {
    try (Program demo = Program.start(rsfr, "demo", "--seconds=2", "--port=0", "--http-port=0")) {
      assertThat(demo.awaitExit(0).out())
          .containsPattern("Dashboard: http://127.0.0.1:\\d+/")
          .containsPattern("aircraft 1 .* \\+140.0 +\\+1(39|40).\\d .* 5 of 5");
      assertThat(demo.err().replace("WARNING: Using incubator modules", ""))
          .doesNotContain("WARNING", "SLF4J", "Exception");
    }
  }

  @Test
  void servesWithSettingsFromAFile() throws Exception {
    Path tokens = Files.writeString(directory.resolve("my tokens"), "feed t\nsubscribe t\n");
    Path settings = Files.writeString(directory.resolve("my settings"), "serve.tokens = " + tokens);
    try (Service service = Service.start(rsfr, "--config", settings);
        Radar radar = new Radar(service.endpoint().withToken("t"))) {
      radar.send(10);
      radar.checkReports();
      assertThat(Web.get(service.url("/metrics")).statusCode()).isEqualTo(401);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"PORT", "HTTP_PORT"})
  void aBusyPortGetsOneLine(String setting) throws Exception {
    try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      var environment = new HashMap<>(Map.of("RSFR_DEMO_PORT", "0", "RSFR_DEMO_HTTP_PORT", "0"));
      environment.put("RSFR_DEMO_" + setting, String.valueOf(taken.getLocalPort()));
      try (Program demo = Program.start(environment, rsfr, "demo")) {
        assertThat(demo.awaitExit(1).err().lines())
            .last()
            .asString()
            .startsWith("rsfr: ")
            .contains(String.valueOf(taken.getLocalPort()), "in use");
        assertThat(demo.err()).doesNotContain("\tat ");
      }
    }
  }

  @Test
  void processesARecordingWithoutTheTrainingLibraries() throws Exception {
    Path recording = Project.ROOT.resolve("files/src/test/resources/recordings/archive.sigmf");

    assertThat(Program.run(rsfr, "process", recording, "--format=jsonl"))
        .contains("\"cpi\":1,", "\"pulses_used\":4");
  }

  @Test
  void knowsItsVersionAndKeepsItsModelsOutsideTheJars() throws Exception {
    assertThat(Program.run(rsfr, "--version")).isEqualToIgnoringNewLines("rsfr " + Project.VERSION);
    assertThat(home.resolve("models")).isDirectoryRecursivelyContaining("glob:**.model");
    assertThat(jarEntries().filter(name -> name.endsWith(".model")))
        .singleElement()
        .asString()
        .endsWith("agile.model");
  }

  @Test
  void holdsNoNativeCodeAndNoTestLibrary() throws IOException {
    assertThat(jarEntries())
        .noneMatch(
            name -> name.matches("org/(nd4j|junit)/.*|.*\\.(so|dll|dylib|jnilib)(\\.\\d+)*"));
  }

  @Test
  void trainsOnceTheTrainingLibrariesAreAdded(@TempDir Path elsewhere) throws Exception {
    Path model = elsewhere.resolve("new.model");
    List<Object> train =
        List.of(
            Project.install(elsewhere),
            "train",
            "--steps=1",
            "--layers=1",
            "--carrier-count=4",
            "--pulses-per-cpi=16",
            "--out",
            model);
    try (Program without = Program.start(train)) {
      assertThat(without.awaitExit(1).err()).contains("training libraries are not installed");
    }

    try (var archives =
        Files.newDirectoryStream(Project.DISTRIBUTION.getParent(), "training-*.tar")) {
      Program.run("tar", "-xf", archives.iterator().next(), "-C", elsewhere);
    }
    Program.run(train);
    assertThat(model).isNotEmptyFile();
  }

  @Test
  void systemdAcceptsTheUnit(@TempDir Path elsewhere) throws Exception {
    String unit = Files.readString(home.resolve("deploy/systemd/rsfr.service"));
    Path here =
        Files.writeString(
            elsewhere.resolve("rsfr.service"),
            unit.replace("/opt/rsfr/bin/rsfr", "\"" + rsfr + "\""));

    try (Program check = Program.start(Tools.program("systemd-analyze"), "verify", here)) {
      assertThat(check.awaitExit(0).err()).doesNotContain("rsfr.service");
    }
  }

  private static Stream<String> jarEntries() throws IOException {
    Stream.Builder<String> names = Stream.builder();
    try (var jars = Files.newDirectoryStream(home.resolve("lib"), "*.jar")) {
      for (Path jar : jars) {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
          zip.stream().map(ZipEntry::getName).forEach(names);
        }
      }
    }
    return names.build();
  }
}
