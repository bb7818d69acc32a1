package rsfr.dsp.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.dsp.internal.kernel.Energy;
import rsfr.dsp.internal.kernel.Kernels;

class NormalEquationsTest {
  private static final int LENGTH = 64;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 9})
  void everyModelOnTheWayDownMatchesARegressionFromScratch(int count) {
    double[] columns = new SplittableRandom(count).doubles((4L * count + 1) * LENGTH).toArray();
    double[] y = Arrays.copyOfRange(columns, 4 * count * LENGTH, columns.length);
    var scatterers = new Scatterers(16, 64);
    IntStream.range(0, count).forEach(k -> scatterers.add(k, 0));
    var equations = new NormalEquations(Kernels.best(), count);
    equations.load(columns, LENGTH, count, 4, Energy.of(y));
    equations.solve(scatterers);

    List<Integer> kept = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    while (!kept.isEmpty()) {
      OLSMultipleLinearRegression fit = regression(columns, y, kept);
      double[] solution = fit.estimateRegressionParameters();
      double[][] covariance = fit.estimateRegressionParametersVariance();
      for (int i = 0; i < solution.length; i++) {
        assertThat(equations.solution(kept.get(i / 4), i % 4)).isCloseTo(solution[i], within(1e-9));
        assertThat(equations.variance(kept.get(i / 4), i % 4))
            .isCloseTo(covariance[i][i] / 2, within(1e-9));
      }
      double residual = fit.calculateResidualSumOfSquares();
      assertThat(equations.residual()).isCloseTo(residual, within(1e-9));
      double leastLoss =
          kept.stream().mapToDouble(k -> residualWithout(columns, y, kept, k)).min().orElseThrow()
              - residual;
      assertThat(equations.leastLoss()).isCloseTo(leastLoss, within(1e-9));
      kept.remove(Integer.valueOf(equations.dropWeakest()));
    }
  }

  private static double residualWithout(
      double[] columns, double[] y, List<Integer> kept, int gone) {
    List<Integer> rest = kept.stream().filter(k -> k != gone).toList();
    return rest.isEmpty()
        ? Energy.of(y)
        : regression(columns, y, rest).calculateResidualSumOfSquares();
  }

  private static OLSMultipleLinearRegression regression(
      double[] columns, double[] y, List<Integer> kept) {
    double[][] x = new double[LENGTH][4 * kept.size()];
    for (int n = 0; n < LENGTH; n++) {
      for (int i = 0; i < x[n].length; i++) {
        x[n][i] = columns[(4 * kept.get(i / 4) + i % 4) * LENGTH + n];
      }
    }
    var regression = new OLSMultipleLinearRegression();
    regression.setNoIntercept(true);
    regression.newSampleData(y, x);
    return regression;
  }
}
