package rsfr.models.internal.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.models.internal.evaluation.Plots.PlotPoint;
import rsfr.models.internal.paper.Accuracy;
import rsfr.models.internal.paper.HarmonicScenes;
import rsfr.models.internal.paper.NearestMatrix;

/**
 * The scores of a {@link HarmonicExperiment}, and one scene without noise.
 *
 * @param estimates what each method made of that scene
 */
record HarmonicOutcome(
    String title,
    int trials,
    List<Score> rows,
    HarmonicScenes scenes,
    ComplexVector truth,
    Map<String, ComplexVector> estimates)
    implements ExperimentOutcome {
  private static final String NOISE_AXIS = "Noise power (dB)";

  @Override
  public String tables() {
    MarkdownTable costs =
        new MarkdownTable(
            "Method", "Iterations", "Weights", "Lambda", "Norm ratio", "Microseconds");
    for (Score s : rows) {
      if (s.noiseDb() == HarmonicExperiment.QUOTED_NOISE_DB) {
        costs.add(
            s.method(),
            MarkdownTable.cell("%,d", s.iterations()),
            MarkdownTable.cell("%,d", s.weights()),
            s.lambda() == 0 ? "" : MarkdownTable.cell("%.1f", s.lambda()),
            MarkdownTable.cell("%.3f", s.normRatio()),
            MarkdownTable.cell("%,.0f", s.microseconds()));
      }
    }
    return String.join(
        "\n",
        MarkdownTable.cell("%s, %,d trials at each noise power\n", title, trials),
        againstNoise("NMSE (dB)", "%.1f", Score::nmseDb),
        againstNoise("Hit rate", "%.3f", Score::hitRate),
        MarkdownTable.cell("At %.0f dB:\n", HarmonicExperiment.QUOTED_NOISE_DB),
        costs.toString(),
        MarkdownTable.cell(
            "A convolution, as in conv-lista, can hold %.1f%% of the matched filter's energy.\n",
            100 * NearestMatrix.shareKeptByConvolution(scenes.dictionary().adjoint())));
  }

  @Override
  public void plot(Path prefix) throws IOException {
    Plots.lines(prefix + "-nmse", title, NOISE_AXIS, "NMSE (dB)", curves(Score::nmseDb));
    Plots.lines(prefix + "-hit-rate", title, NOISE_AXIS, "Hit rate", curves(Score::hitRate));
    Map<String, List<PlotPoint>> recovered = new LinkedHashMap<>();
    estimates.forEach((method, x) -> recovered.put(method, points(x)));
    boolean flat = scenes.rows() == 1;
    double tallest = points(truth).stream().mapToDouble(PlotPoint::size).max().orElseThrow();
    Plots.scenes(
        prefix + "-example",
        new Plots.PlotAxis(flat ? "Cell" : "Column", 0, scenes.columns()),
        flat
            ? new Plots.PlotAxis("Magnitude", 0, 1.2 * tallest)
            : new Plots.PlotAxis("Row", -1, scenes.rows()),
        points(truth),
        recovered);
  }

  private String againstNoise(String heading, String format, ToDoubleFunction<Score> value) {
    Stream<String> levels =
        HarmonicExperiment.NOISE_DB.stream().map(db -> MarkdownTable.cell("%.0f dB", db));
    MarkdownTable table = new MarkdownTable(row(heading, levels));
    curves(value)
        .forEach(
            (method, curve) ->
                table.add(row(method, curve.stream().map(p -> MarkdownTable.cell(format, p.y())))));
    return table.toString();
  }

  private static String[] row(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toArray(String[]::new);
  }

  private Map<String, List<PlotPoint>> curves(ToDoubleFunction<Score> value) {
    Map<String, List<PlotPoint>> curves = new LinkedHashMap<>();
    for (Score score : rows) {
      curves
          .computeIfAbsent(score.method(), method -> new ArrayList<>())
          .add(new PlotPoint(score.noiseDb(), value.applyAsDouble(score), 1));
    }
    return curves;
  }

  private List<PlotPoint> points(ComplexVector x) {
    return Accuracy.support(x)
        .mapToObj(
            cell -> {
              double magnitude = Math.sqrt(x.power(cell));
              int row = cell / scenes.columns();
              return new PlotPoint(
                  cell % scenes.columns(), scenes.rows() == 1 ? magnitude : row, magnitude);
            })
        .toList();
  }
}
