package rsfr.cli.picture;

import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import rsfr.cli.picture.Sheet.Lettering;
import rsfr.cli.picture.Sheet.Point;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;

/**
 * Every detection of a run over range and velocity, coloured by SNR, and unresolved peaks in grey.
 * Each small cell of the picture keeps its strongest, so a long run takes no more memory than a
 * short one.
 */
public final class RangeVelocityPicture extends Picture {
  private static final int LEGEND_LEFT = 905;
  private static final int LEGEND_WIDTH = 14;
  private static final int CELL_PX = 2;
  private static final int UNRESOLVED = 0xB8B8B8;

  /** From weak to strong, growing darker so that it reads in grey too. */
  private static final List<Integer> COLOURS = List.of(0xF2C14E, 0xE8743B, 0xB5306B, 0x3B1C6E);

  private final String name;
  private final Axes axes;
  private final Map<Point, Double> strongestDb = new HashMap<>();
  private final Set<Point> unresolvedCells = new LinkedHashSet<>();
  private long cpis;
  private long detections;
  private long unresolved;

  public RangeVelocityPicture(FeedSpec feed) {
    RadarWaveform waveform = feed.waveform();
    double marginM = waveform.rangeAmbiguityM() / 2;
    double speedMps =
        1.05 * Math.max(waveform.unambiguousSpeedMps(), feed.settings().maxSpeedMps());
    double farM = waveform.gateRangeM(waveform.gateCount() - 1);
    this.name = feed.name();
    this.axes = Axes.of(waveform.gateRangeM(0) - marginM, farM + marginM, -speedMps, speedMps);
  }

  @Override
  public void add(DetectionReport report) {
    cpis++;
    detections += report.getScatterersCount();
    unresolved += report.getUnresolvedCount();
    for (Scatterer scatterer : report.getScatterersList()) {
      strongestDb.merge(cellOf(scatterer), scatterer.getSnrDb(), Math::max);
    }
    report.getUnresolvedList().forEach(peak -> unresolvedCells.add(cellOf(peak)));
  }

  @Override
  public String summary() {
    String besides = unresolved == 0 ? "" : ", and " + unresolved + " unresolved peaks";
    return detections + " detections in " + cpis + " CPIs" + besides;
  }

  @Override
  void draw(Sheet sheet) {
    DoubleSummaryStatistics levels =
        strongestDb.values().stream().mapToDouble(Double::doubleValue).summaryStatistics();
    double leastDb = 5 * Math.floor(Math.min(levels.getMin(), 10) / 5);
    double mostDb = 5 * Math.ceil(Math.max(levels.getMax(), 20) / 5);
    Axis snr = new Axis(leastDb, mostDb, Axes.BOTTOM, Axes.TOP);
    String summary = summary() + (unresolved == 0 ? "" : " in grey");
    axes.draw(sheet, name, summary, "Range (m)", "Velocity (m/s), positive when receding");
    drawLegend(sheet, snr);
    unresolvedCells.forEach(cell -> sheet.dot(cell, 3, UNRESOLVED));
    strongestDb.entrySet().stream()
        .sorted(Map.Entry.comparingByValue())
        .forEachOrdered(dot -> sheet.dot(dot.getKey(), 3, colour(snr.fraction(dot.getValue()))));
  }

  private Point cellOf(Scatterer scatterer) {
    Point exact = axes.at(scatterer.getRangeM(), scatterer.getVelocityMps());
    return new Point(
        CELL_PX * Math.rint(exact.x() / CELL_PX), CELL_PX * Math.rint(exact.y() / CELL_PX));
  }

  private static void drawLegend(Sheet sheet, Axis snr) {
    int bandPx = 8;
    for (int y = Axes.TOP + bandPx / 2; y < Axes.BOTTOM; y += bandPx) {
      int colour = colour((double) (Axes.BOTTOM - y) / (Axes.BOTTOM - Axes.TOP));
      var band = List.of(new Point(LEGEND_LEFT, y), new Point(LEGEND_LEFT + LEGEND_WIDTH, y));
      sheet.line(band, colour, bandPx + 1, false);
    }
    sheet.text(new Point(LEGEND_LEFT, Axes.TOP - 16), Lettering.LEFT, Sheet.INK, "SNR (dB)");
    for (BigDecimal tick : snr.ticks()) {
      var place = new Point(LEGEND_LEFT + LEGEND_WIDTH + 6, snr.px(tick.doubleValue()) + 4);
      sheet.text(place, Lettering.LEFT, Sheet.INK, tick.toPlainString());
    }
  }

  private static int colour(double fraction) {
    double position = fraction * (COLOURS.size() - 1);
    int below = Math.min((int) position, COLOURS.size() - 2);
    int colour = 0;
    for (int shift = 16; shift >= 0; shift -= 8) {
      int from = (COLOURS.get(below) >> shift) & 0xFF;
      int to = (COLOURS.get(below + 1) >> shift) & 0xFF;
      colour |= (int) Math.round(from + (position - below) * (to - from)) << shift;
    }
    return colour;
  }
}
