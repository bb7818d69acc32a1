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
import rsfr.models.internal.evaluation.Plots.Point;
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
    implements Outcome {
  private static final String NOISE_AXIS = "Noise power (dB)";

  @Override
  public String tables() {
    Table costs =
        new Table("Method", "Iterations", "Weights", "Lambda", "Norm ratio", "Microseconds");
    for (Score s : rows) {
      if (s.noiseDb() == HarmonicExperiment.QUOTED_NOISE_DB) {
        costs.add(
            s.method(),
            Table.cell("%,d", s.iterations()),
            Table.cell("%,d", s.weights()),
            s.lambda() == 0 ? "" : Table.cell("%.1f", s.lambda()),
            Table.cell("%.3f", s.normRatio()),
            Table.cell("%,.0f", s.microseconds()));
      }
    }
    return String.join(
        "\n",
        Table.cell("%s, %,d trials at each noise power\n", title, trials),
        againstNoise("NMSE (dB)", "%.1f", Score::nmseDb),
        againstNoise("Hit rate", "%.3f", Score::hitRate),
        Table.cell("At %.0f dB:\n", HarmonicExperiment.QUOTED_NOISE_DB),
        costs.toString(),
        Table.cell(
            "A convolution, as in conv-lista, can hold %.1f%% of the matched filter's energy.\n",
            100 * NearestMatrix.shareKeptByConvolution(scenes.dictionary().adjoint())));
  }

  @Override
  public void plot(Path prefix) throws IOException {
    Plots.lines(prefix + "-nmse", title, NOISE_AXIS, "NMSE (dB)", curves(Score::nmseDb));
    Plots.lines(prefix + "-hit-rate", title, NOISE_AXIS, "Hit rate", curves(Score::hitRate));
    Map<String, List<Point>> recovered = new LinkedHashMap<>();
    estimates.forEach((method, x) -> recovered.put(method, points(x)));
    boolean flat = scenes.rows() == 1;
    double tallest = points(truth).stream().mapToDouble(Point::size).max().orElseThrow();
    Plots.scenes(
        prefix + "-example",
        new Plots.Axis(flat ? "Cell" : "Column", 0, scenes.columns()),
        flat
            ? new Plots.Axis("Magnitude", 0, 1.2 * tallest)
            : new Plots.Axis("Row", -1, scenes.rows()),
        points(truth),
        recovered);
  }

  private String againstNoise(String heading, String format, ToDoubleFunction<Score> value) {
    Stream<String> levels =
        HarmonicExperiment.NOISE_DB.stream().map(db -> Table.cell("%.0f dB", db));
    Table table = new Table(row(heading, levels));
    curves(value)
        .forEach(
            (method, curve) ->
                table.add(row(method, curve.stream().map(p -> Table.cell(format, p.y())))));
    return table.toString();
  }

  private static String[] row(String first, Stream<String> rest) {
    return Stream.concat(Stream.of(first), rest).toArray(String[]::new);
  }

  private Map<String, List<Point>> curves(ToDoubleFunction<Score> value) {
    Map<String, List<Point>> curves = new LinkedHashMap<>();
    for (Score score : rows) {
      curves
          .computeIfAbsent(score.method(), method -> new ArrayList<>())
          .add(new Point(score.noiseDb(), value.applyAsDouble(score), 1));
    }
    return curves;
  }

  private List<Point> points(ComplexVector x) {
    return Accuracy.support(x)
        .mapToObj(
            cell -> {
              double magnitude = Math.sqrt(x.power(cell));
              int row = cell / scenes.columns();
              return new Point(
                  cell % scenes.columns(), scenes.rows() == 1 ? magnitude : row, magnitude);
            })
        .toList();
  }
}
