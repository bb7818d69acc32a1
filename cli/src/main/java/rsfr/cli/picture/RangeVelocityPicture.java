package rsfr.cli.picture;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import rsfr.dsp.RadarWaveform;
import rsfr.feed.internal.FeedSpec;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;

/**
 * Every detection of a run over range and velocity, coloured by SNR. Each small cell of the picture
 * keeps its strongest, so a long run takes no more memory than a short one. For one thread.
 */
public final class RangeVelocityPicture {
  private static final int LEFT = 80;
  private static final int RIGHT = 880;
  private static final int TOP = 70;
  private static final int BOTTOM = 550;
  private static final int LEGEND_LEFT = 905;
  private static final int LEGEND_WIDTH = 14;
  private static final int CELL_PX = 2;

  /** From weak to strong, growing darker so that it reads in grey too. */
  private static final List<Integer> COLOURS = List.of(0xF2C14E, 0xE8743B, 0xB5306B, 0x3B1C6E);

  private final String name;
  private final Axis range;
  private final Axis velocity;
  private final Map<Cell, Double> strongestDb = new HashMap<>();
  private long cpis;
  private long detections;

  private record Cell(long x, long y) {}

  public RangeVelocityPicture(FeedSpec feed) {
    RadarWaveform waveform = feed.waveform();
    double marginM = waveform.rangeAmbiguityM() / 2;
    double speedMps =
        1.05 * Math.max(waveform.unambiguousSpeedMps(), feed.settings().maxSpeedMps());
    double farM = waveform.gateRangeM(waveform.gateCount() - 1);
    this.name = feed.name();
    this.range = new Axis(waveform.gateRangeM(0) - marginM, farM + marginM, LEFT, RIGHT);
    this.velocity = new Axis(-speedMps, speedMps, BOTTOM, TOP);
  }

  public void add(DetectionReport report) {
    cpis++;
    detections += report.getScatterersCount();
    for (Scatterer scatterer : report.getScatterersList()) {
      Cell cell =
          new Cell(
              CELL_PX * Math.round(range.px(scatterer.getRangeM()) / CELL_PX),
              CELL_PX * Math.round(velocity.px(scatterer.getVelocityMps()) / CELL_PX));
      strongestDb.merge(cell, scatterer.getSnrDb(), Math::max);
    }
  }

  /** Returns how many detections and CPIs have been added, in words. */
  public String summary() {
    return detections + " detections in " + cpis + " CPIs";
  }

  public void writeSvg(Writer out) throws IOException {
    DoubleSummaryStatistics levels =
        strongestDb.values().stream().mapToDouble(Double::doubleValue).summaryStatistics();
    double leastDb = 5 * Math.floor(Math.min(levels.getMin(), 10) / 5);
    double mostDb = 5 * Math.ceil(Math.max(levels.getMax(), 20) / 5);
    Axis snr = new Axis(leastDb, mostDb, BOTTOM, TOP);
    out.write(
        """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 980 610" width="980" height="610" \
        font-family="sans-serif" font-size="13" fill="#333">
        <rect width="980" height="610" fill="#fff"/>
        """);
    text(out, LEFT, 32, "font-size=\"18\" font-weight=\"bold\"", name);
    text(out, LEFT, 54, "", summary());
    writeAxes(out);
    writeLegend(out, snr);
    for (var dot : strongestDb.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList()) {
      out.write(
          "<circle cx=\"%s\" cy=\"%s\" r=\"3\" fill=\"%s\"/>\n"
              .formatted(dot.getKey().x(), dot.getKey().y(), colour(snr.fraction(dot.getValue()))));
    }
    out.write("</svg>\n");
  }

  private void writeAxes(Writer out) throws IOException {
    for (BigDecimal tick : range.ticks()) {
      long x = Math.round(range.px(tick.doubleValue()));
      out.write("<path d=\"M%s %sV%s\" stroke=\"#e4e4e4\"/>\n".formatted(x, TOP, BOTTOM));
      text(out, x, BOTTOM + 20, "text-anchor=\"middle\"", tick.toPlainString());
    }
    for (BigDecimal tick : velocity.ticks()) {
      long y = Math.round(velocity.px(tick.doubleValue()));
      String stroke = tick.signum() == 0 ? "#aaa" : "#e4e4e4";
      out.write("<path d=\"M%s %sH%s\" stroke=\"%s\"/>\n".formatted(LEFT, y, RIGHT, stroke));
      text(out, LEFT - 8, y + 4, "text-anchor=\"end\"", tick.toPlainString());
    }
    out.write(
        "<path d=\"M%s %sH%sV%sH%sZ\" fill=\"none\" stroke=\"#888\"/>\n"
            .formatted(LEFT, TOP, RIGHT, BOTTOM, LEFT));
    text(out, (LEFT + RIGHT) / 2, BOTTOM + 44, "text-anchor=\"middle\"", "Range (m)");
    text(
        out,
        -(TOP + BOTTOM) / 2,
        24,
        "text-anchor=\"middle\" transform=\"rotate(-90)\"",
        "Velocity (m/s), positive when receding");
  }

  private static void writeLegend(Writer out, Axis snr) throws IOException {
    out.write("<linearGradient id=\"snr\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">\n");
    for (int i = 0; i < COLOURS.size(); i++) {
      double at = i / (COLOURS.size() - 1.0);
      out.write("<stop offset=\"%s\" stop-color=\"%s\"/>\n".formatted(at, colour(at)));
    }
    out.write(
        "</linearGradient>\n<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" fill=\"url(#snr)\"/>\n"
            .formatted(LEGEND_LEFT, TOP, LEGEND_WIDTH, BOTTOM - TOP));
    text(out, LEGEND_LEFT, TOP - 16, "", "SNR (dB)");
    for (BigDecimal tick : snr.ticks()) {
      long y = Math.round(snr.px(tick.doubleValue())) + 4;
      text(out, LEGEND_LEFT + LEGEND_WIDTH + 6, y, "", tick.toPlainString());
    }
  }

  private static void text(Writer out, long x, long y, String style, String text)
      throws IOException {
    String escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    out.write("<text x=\"%s\" y=\"%s\" %s>%s</text>\n".formatted(x, y, style, escaped));
  }

  private static String colour(double fraction) {
    double position = fraction * (COLOURS.size() - 1);
    int below = Math.min((int) position, COLOURS.size() - 2);
    StringBuilder colour = new StringBuilder("#");
    for (int shift = 16; shift >= 0; shift -= 8) {
      int from = (COLOURS.get(below) >> shift) & 0xFF;
      int to = (COLOURS.get(below + 1) >> shift) & 0xFF;
      colour.append(
          String.format(Locale.ROOT, "%02x", Math.round(from + (position - below) * (to - from))));
    }
    return colour.toString();
  }
}
