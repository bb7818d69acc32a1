package rsfr.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;
import rsfr.v1.Track;

class TrackFormatsTest {
  private static final Track TRACK =
      Track.newBuilder().setId(4).setRangeM(167.5).setLengthM(9).setCoasting(true).build();

  @Test
  void theTableListsTracksEachSecondAndAsTheyComeAndGo() throws IOException {
    var reports =
        IntStream.range(0, 26)
            .mapToObj(cpi -> cpi < 3 || cpi > 14 ? report(cpi) : report(cpi).addTracks(TRACK));

    assertThat(print(ReportFormat.TABLE, reports.toList()))
        .map(line -> line.replaceAll(" +", " "))
        .containsExactly(
            "FEED CPI TRACK RANGE m VELOCITY m/s ACCEL m/s2 LENGTH m SNR dB AGE s",
            "n 3 4 167.50 +0.00 +0.0 9.0 0.0 0.0 new",
            "n 10 4 167.50 +0.00 +0.0 9.0 0.0 0.0 coasting",
            "n 14 4 167.50 +0.00 +0.0 9.0 0.0 0.0 ended",
            "n 20 no tracks",
            "n 25 no tracks");
  }

  @Test
  void theTableDoesNotPassAFeedWithoutATrackerForAnEmptySky() throws IOException {
    assertThat(print(ReportFormat.TABLE, List.of(report(0))))
        .last()
        .asString()
        .contains("does the feed ask for tracks?");
  }

  @Test
  void csvHasARowForEachTrackAndForAReportWithNone() throws IOException {
    assertThat(print(ReportFormat.CSV, List.of(report(0), report(1).addTracks(TRACK))))
        .containsExactly(
            "kind,feed,run,cpi,time_unix_ns,track,range_m,velocity_mps,acceleration_mps2,"
                + "range_std_m,velocity_std_mps,acceleration_std_mps2,length_m,snr_db,age_s,"
                + "coasting,gates_unresolved,samples_clipped,count,cause",
            "empty,n,0,0,0,,,,,,,,,,,,0,0,,",
            "track,n,0,1,100000000,4,167.5,0.0,0.0,0.0,0.0,0.0,9.0,0.0,0.0,true,0,0,,");
  }

  @Test
  void jsonLinesHasTracksInPlaceOfScatterers() throws IOException {
    String line = print(ReportFormat.JSONL, List.of(report(0).addTracks(TRACK))).get(0);

    JsonNode json = new ObjectMapper().readTree(line);
    assertThat(json.at("/tracks/0/id").longValue()).isEqualTo(4);
    assertThat(json.at("/tracks/0/coasting").booleanValue()).isTrue();
    assertThat(json.has("scatterers")).isFalse();
  }

  private static DetectionReport.Builder report(int cpi) {
    return DetectionReport.newBuilder()
        .setFeed("n")
        .setCpi(cpi)
        .setTimeUnixNs(cpi * 100_000_000L)
        .addScatterers(Scatterer.getDefaultInstance());
  }

  private static List<String> print(ReportFormat format, List<DetectionReport.Builder> reports)
      throws IOException {
    var text = new StringWriter();
    ReportPrinter printer = format.printer(new PrintWriter(text), true);
    for (DetectionReport.Builder report : reports) {
      printer.print(report.build());
    }
    printer.finish();
    return text.toString().lines().toList();
  }
}
