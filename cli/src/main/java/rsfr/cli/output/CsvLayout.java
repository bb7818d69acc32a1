package rsfr.cli.output;

import java.util.List;
import rsfr.cli.output.CsvRow.Column;
import rsfr.proto.internal.Text;
import rsfr.v1.DetectionReport;
import rsfr.v1.FeedEnded;
import rsfr.v1.Gap;
import rsfr.v1.Scatterer;
import rsfr.v1.Track;

/**
 * A row for each scatterer, or for each track. The column {@code kind} tells those from the rows
 * for a report that has none, an unresolved peak, a gap and an end.
 */
final class CsvLayout implements Layout {
  /** Programs count on this order, so a new column goes at the end. */
  private static final List<Column> SCATTERER_COLUMNS =
      List.of(
          Column.KIND,
          Column.FEED,
          Column.RUN,
          Column.CPI,
          Column.TIME_UNIX_NS,
          Column.RANGE_M,
          Column.VELOCITY_MPS,
          Column.AMPLITUDE,
          Column.SNR_DB,
          Column.GATE,
          Column.RANGE_STD_M,
          Column.VELOCITY_STD_MPS,
          Column.PULSES_USED,
          Column.PULSES_SWAMPED,
          Column.GATES_UNFINISHED,
          Column.SCATTERERS_OMITTED,
          Column.LATENCY_NS,
          Column.COUNT,
          Column.CAUSE,
          Column.TRACK,
          Column.GATES_UNRESOLVED,
          Column.SAMPLES_CLIPPED);

  private static final List<Column> TRACK_COLUMNS =
      List.of(
          Column.KIND,
          Column.FEED,
          Column.RUN,
          Column.CPI,
          Column.TIME_UNIX_NS,
          Column.TRACK,
          Column.RANGE_M,
          Column.VELOCITY_MPS,
          Column.ACCELERATION_MPS2,
          Column.RANGE_STD_M,
          Column.VELOCITY_STD_MPS,
          Column.ACCELERATION_STD_MPS2,
          Column.LENGTH_M,
          Column.SNR_DB,
          Column.AGE_S,
          Column.COASTING,
          Column.GATES_UNRESOLVED,
          Column.SAMPLES_CLIPPED,
          Column.COUNT,
          Column.CAUSE);

  private final boolean ofTracks;
  private final List<Column> columns;

  CsvLayout(boolean ofTracks) {
    this.ofTracks = ofTracks;
    this.columns = ofTracks ? TRACK_COLUMNS : SCATTERER_COLUMNS;
  }

  @Override
  public String header() {
    return CsvRow.header(columns);
  }

  @Override
  public String report(DetectionReport report) {
    CsvRow row =
        new CsvRow(report.getFeed(), report.getRun())
            .set(Column.CPI, report.getCpi())
            .set(Column.TIME_UNIX_NS, Long.toUnsignedString(report.getTimeUnixNs()))
            .set(Column.PULSES_USED, report.getPulsesUsed())
            .set(Column.PULSES_SWAMPED, report.getPulsesSwamped())
            .set(Column.GATES_UNFINISHED, report.getGatesUnfinished())
            .set(Column.SCATTERERS_OMITTED, report.getScatterersOmitted())
            .set(Column.LATENCY_NS, report.getLatencyNs())
            .set(Column.GATES_UNRESOLVED, report.getUnresolvedCount())
            .set(Column.SAMPLES_CLIPPED, report.getSamplesClipped());
    int count = ofTracks ? report.getTracksCount() : report.getScatterersCount();
    var lines = new StringBuilder(count == 0 ? row.line("empty", columns) : "");
    if (ofTracks) {
      report.getTracksList().forEach(track -> lines.append(line(row, track)));
    } else {
      report.getScatterersList().forEach(found -> lines.append(line(row, "scatterer", found)));
      report.getUnresolvedList().forEach(peak -> lines.append(line(row, "unresolved", peak)));
    }
    return lines.toString();
  }

  @Override
  public String gap(Gap gap) {
    return new CsvRow(gap.getFeed(), gap.getRun())
        .set(Column.CPI, gap.getFirstCpi())
        .set(Column.COUNT, gap.getCount())
        .set(Column.CAUSE, Text.label(gap.getCause()))
        .line("gap", columns);
  }

  @Override
  public String end(FeedEnded ended) {
    return new CsvRow(ended.getFeed(), ended.getRun())
        .set(Column.CAUSE, Text.label(ended.getReason()))
        .line("end", columns);
  }

  private String line(CsvRow row, String kind, Scatterer found) {
    return row.set(Column.RANGE_M, found.getRangeM())
        .set(Column.VELOCITY_MPS, found.getVelocityMps())
        .set(Column.AMPLITUDE, found.getAmplitude())
        .set(Column.SNR_DB, found.getSnrDb())
        .set(Column.GATE, found.getGate())
        .set(Column.RANGE_STD_M, found.getRangeStdM())
        .set(Column.VELOCITY_STD_MPS, found.getVelocityStdMps())
        .set(Column.TRACK, found.getTrack() == 0 ? "" : found.getTrack())
        .line(kind, columns);
  }

  private String line(CsvRow row, Track track) {
    return row.set(Column.TRACK, track.getId())
        .set(Column.RANGE_M, track.getRangeM())
        .set(Column.VELOCITY_MPS, track.getVelocityMps())
        .set(Column.ACCELERATION_MPS2, track.getAccelerationMps2())
        .set(Column.RANGE_STD_M, track.getRangeStdM())
        .set(Column.VELOCITY_STD_MPS, track.getVelocityStdMps())
        .set(Column.ACCELERATION_STD_MPS2, track.getAccelerationStdMps2())
        .set(Column.LENGTH_M, track.getLengthM())
        .set(Column.SNR_DB, track.getSnrDb())
        .set(Column.AGE_S, track.getAgeS())
        .set(Column.COASTING, track.getCoasting())
        .line("track", columns);
  }
}
