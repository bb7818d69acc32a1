package rsfr.models.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;
import rsfr.dsp.sparse.SparseSolver;
import rsfr.models.Pair;
import rsfr.models.internal.paper.Accuracy;
import rsfr.models.internal.paper.HarmonicScenes;
import rsfr.models.internal.paper.NearestMatrix;

class LeastSquaresRivalsTest {
  private final HarmonicScenes scenes = HarmonicScenes.PAPER_2D;
  private final DenseMatrix dictionary = scenes.dictionary();
  private final SplittableRandom random = new SplittableRandom(1);

  /** That is the definition of a least-squares fit. */
  @Test
  void theResidualIsOrthogonalToEveryCellThatIsKept() {
    for (RecoveryMethod method :
        List.of(RecoveryMethod.omp(dictionary), RecoveryMethod.refittedFista(dictionary))) {
      SparseSolver solver = method.withLambda().apply(6);
      for (int trial = 0; trial < 5; trial++) {
        ComplexVector y = scenes.draw(random, 0.4, 0.25).y();
        ComplexVector x = solver.solve(y);
        ComplexVector residual = dictionary.times(x);
        residual.addScaled(-1, y);
        ComplexVector match = dictionary.adjoint().times(residual);

        assertThat(Accuracy.support(x)).hasSizeGreaterThan(5).allMatch(c -> match.power(c) < 1e-6);
      }
    }
  }

  @Test
  void ompRecoversACleanSceneExactlyAndLeavesSilenceEmpty() {
    SparseSolver omp = RecoveryMethod.omp(dictionary).withLambda().apply(0.01);
    List<Pair> clean = List.of(scenes.draw(random, 0, 0), scenes.draw(random, 0, 0));

    assertThat(Accuracy.of(omp, clean).nmseDb()).isLessThan(-100);
    assertThat(omp.solve(new ComplexVector(dictionary.rows())).energy()).isZero();
  }

  @Test
  void aFitTakesNoCellTwiceAndNoneBeyondItsRoom() {
    SupportFit fit = new SupportFit(dictionary, 2);
    fit.start(dictionary.column(3));

    assertThat(List.of(fit.add(3), fit.add(3), fit.add(9), fit.add(10)))
        .containsExactly(true, false, true, false);
  }

  @Test
  void aConvolutionHoldsTheMeanOfEachDiagonal() {
    // The main diagonal's 1 and 3 become 2 and 2, so 8 + 16 of the energy of 26 is kept.
    var matrix = new DenseMatrix(2, 2, new ComplexVector(new float[] {1, 4, 0, 3}, new float[4]));

    assertThat(NearestMatrix.shareKeptByConvolution(matrix)).isCloseTo(24.0 / 26, within(1e-6));
  }
}
