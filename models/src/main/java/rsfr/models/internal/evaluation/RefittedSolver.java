package rsfr.models.internal.evaluation;

import java.util.Comparator;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;
import rsfr.dsp.sparse.SparseSolver;
import rsfr.models.internal.paper.Accuracy;

/**
 * Keeps the cells that another solver finds, and fits their amplitudes by least squares. That
 * undoes the bias of a soft threshold, which makes every amplitude too small.
 */
final class RefittedSolver implements SparseSolver {
  private final SparseSolver finder;
  private final SupportFit fit;

  RefittedSolver(SparseSolver finder, DenseMatrix dictionary, int mostCells) {
    this.finder = finder;
    this.fit = new SupportFit(dictionary, mostCells);
  }

  @Override
  public int cellCount() {
    return finder.cellCount();
  }

  @Override
  public void solve(ComplexVector y, ComplexVector x) {
    finder.solve(y, x);
    fit.start(y);
    Accuracy.support(x)
        .boxed()
        .sorted(Comparator.comparingDouble(cell -> -x.power(cell)))
        .forEachOrdered(fit::add);
    fit.solve(x);
  }
}
