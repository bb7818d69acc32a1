package rsfr.models.internal.evaluation;

import java.awt.Color;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.BitmapEncoder.BitmapFormat;
import org.knowm.xchart.BubbleChart;
import org.knowm.xchart.BubbleSeries;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.AxesChartStyler;

/** The two kinds of picture, as PNG files. Each path is given without its extension. */
final class Plots {
  /** Okabe and Ito's colours, which the colour-blind can tell apart. */
  private static final Color[] COLOURS = {
    new Color(0x999999),
    new Color(0x000000),
    new Color(0x56B4E9),
    new Color(0xE69F00),
    new Color(0x009E73),
    new Color(0xCC79A7),
    new Color(0x0072B2),
    new Color(0xD55E00)
  };

  private static final Color TRUTH = new Color(0xD55E00);
  private static final Color ESTIMATE = new Color(0xB00072B2, true);
  private static final Color CLEAR = new Color(0, true);
  private static final int PANELS_ACROSS = 2;
  private static final double LARGEST_DOT_PX = 18;
  private static final double RING_PX = 22;

  record PlotPoint(double x, double y, double size) {}

  record PlotAxis(String title, double least, double most) {}

  private Plots() {}

  static void lines(
      String path, String title, String xTitle, String yTitle, Map<String, List<PlotPoint>> curves)
      throws IOException {
    XYChart chart = new XYChart(900, 520);
    dress(chart, title, xTitle, yTitle);
    chart.getStyler().setSeriesColors(COLOURS);
    curves.forEach(
        (name, curve) ->
            chart.addSeries(name, each(curve, PlotPoint::x), each(curve, PlotPoint::y)));
    BitmapEncoder.saveBitmap(chart, path + ".png", BitmapFormat.PNG);
  }

  /** Draws a panel for each method, with its cells as dots and the truth as rings. */
  @SuppressWarnings("rawtypes") // XChart takes a list of raw charts.
  static void scenes(
      String path,
      PlotAxis x,
      PlotAxis y,
      List<PlotPoint> truth,
      Map<String, List<PlotPoint>> estimates)
      throws IOException {
    double strongest =
        estimates.values().stream()
            .flatMap(List::stream)
            .mapToDouble(PlotPoint::size)
            .max()
            .orElse(1);
    List<Chart> panels = new ArrayList<>();
    estimates.forEach(
        (method, cells) -> {
          BubbleChart panel = new BubbleChart(520, 340);
          dress(panel, method + " (rings: truth)", x.title(), y.title());
          panel.getStyler().setLegendVisible(false);
          panel.getStyler().setXAxisMin(x.least()).setXAxisMax(x.most());
          panel.getStyler().setYAxisMin(y.least()).setYAxisMax(y.most());
          bubbles(panel, "truth", truth, point -> RING_PX, CLEAR, TRUTH);
          if (!cells.isEmpty()) {
            bubbles(
                panel,
                method,
                cells,
                p -> LARGEST_DOT_PX * Math.sqrt(p.size() / strongest),
                ESTIMATE,
                CLEAR);
          }
          panels.add(panel);
        });
    BitmapEncoder.saveBitmap(
        panels, panels.size() / PANELS_ACROSS, PANELS_ACROSS, path + ".png", BitmapFormat.PNG);
  }

  private static void bubbles(
      BubbleChart chart,
      String name,
      List<PlotPoint> points,
      ToDoubleFunction<PlotPoint> diameterPx,
      Color fill,
      Color outline) {
    BubbleSeries series =
        chart.addSeries(
            name, each(points, PlotPoint::x), each(points, PlotPoint::y), each(points, diameterPx));
    series.setFillColor(fill);
    series.setLineColor(outline);
  }

  private static void dress(
      Chart<? extends AxesChartStyler, ?> chart, String title, String xTitle, String yTitle) {
    chart.setTitle(title);
    chart.setXAxisTitle(xTitle);
    chart.setYAxisTitle(yTitle);
    AxesChartStyler style = chart.getStyler();
    style.setChartBackgroundColor(Color.WHITE);
    style.setLegendBorderColor(CLEAR);
    style.setPlotGridLinesColor(new Color(0xE4E4E4));
    style.setLocale(Locale.ROOT);
  }

  private static double[] each(List<PlotPoint> points, ToDoubleFunction<PlotPoint> part) {
    return points.stream().mapToDouble(part).toArray();
  }
}
