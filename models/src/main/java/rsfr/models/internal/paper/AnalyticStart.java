package rsfr.models.internal.paper;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import rsfr.dsp.internal.sparse.Architecture;
import rsfr.dsp.sparse.ComplexMatrix;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;
import rsfr.dsp.sparse.LearnedNetwork;
import rsfr.dsp.sparse.LearnedNetwork.Layer;
import rsfr.models.Pair;

/**
 * A network that works before it is trained: ISTA with falling thresholds and the longest step that
 * is stable, {@code 2/L}. A longer one does better at first, but diverges on rare strong scenes,
 * and training does not recover from that.
 *
 * @param filter {@code Φᴴ} over the mean energy of a column, as nearly as its structure allows
 * @param inhibition {@code −filter·Φ}, as nearly as its structure allows
 * @param step the factor on both
 * @param firstThreshold the first layer's
 * @param fall the last threshold over the first
 */
record AnalyticStart(
    Architecture architecture,
    ComplexMatrix filter,
    ComplexMatrix inhibition,
    double step,
    double firstThreshold,
    double fall) {
  private static final List<Double> THRESHOLDS_OVER_RMS = List.of(3.0, 4.5, 6.0);
  private static final List<Double> FALLS = List.of(0.1, 0.2);

  /** Returns the start, out of a few, that does best on the pairs. */
  static AnalyticStart bestFor(
      Architecture architecture, DenseMatrix dictionary, List<Pair> pairs) {
    DenseMatrix adjoint = dictionary.adjoint();
    double scale = dictionary.columns() / dictionary.weights().energy();
    ComplexMatrix filter =
        NearestMatrix.of(architecture.filter(), n -> adjoint.column(n).times(scale));
    ComplexMatrix inhibition =
        NearestMatrix.of(
            architecture.inhibition(), m -> filter.times(dictionary.column(m)).times(-1));
    double energy = pairs.stream().mapToDouble(pair -> filter.times(pair.y()).energy()).sum();
    double step = 2 / (scale * dictionary.squaredNorm());
    double rms = Math.sqrt(energy / pairs.size() / filter.rows());

    record Tried(AnalyticStart start, double loss) {}
    List<Tried> tried = new ArrayList<>();

    for (double threshold : THRESHOLDS_OVER_RMS) {
      for (double fall : FALLS) {
        var start =
            new AnalyticStart(architecture, filter, inhibition, step, step * threshold * rms, fall);
        tried.add(new Tried(start, Accuracy.of(start.network().newSolver(), pairs).nmseDb()));
      }
    }
    return tried.stream().min(Comparator.comparingDouble(Tried::loss)).orElseThrow().start();
  }

  double threshold(int layer) {
    return firstThreshold * Math.pow(fall, layer / Math.max(1.0, architecture.layerCount() - 1));
  }

  /** Returns {@code keep·I + step·inhibition}, where the inhibition has these weights. */
  ComplexMatrix inhibitionWith(double keep, double step, ComplexVector weights) {
    ComplexVector sum = weights.times(step);
    IntStream.range(0, inhibition.rows())
        .map(cell -> inhibition.weightIndex(cell, cell))
        .distinct()
        .forEach(diagonal -> sum.add(diagonal, keep, 0));
    return architecture.inhibition().with(sum);
  }

  LearnedNetwork network() {
    ComplexMatrix first = architecture.filter().with(filter.weights().times(step));
    ComplexMatrix second = inhibitionWith(1, step, inhibition.weights());
    return new LearnedNetwork(
        IntStream.range(0, architecture.layerCount())
            .mapToObj(i -> new Layer(first, i == 0 ? null : second, (float) threshold(i)))
            .toList());
  }
}
