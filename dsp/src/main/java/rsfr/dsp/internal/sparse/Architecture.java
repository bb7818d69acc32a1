package rsfr.dsp.internal.sparse;

import java.util.List;
import rsfr.dsp.internal.model.NetworkLayout;
import rsfr.dsp.internal.model.NetworkLayout.MatrixLayout;
import rsfr.dsp.sparse.ComplexMatrix;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;
import rsfr.dsp.sparse.NetworkKind;
import rsfr.dsp.sparse.ToeplitzMatrix;

/**
 * Everything about a learned network but the values of its weights.
 *
 * @param shape the grid's size along each axis
 */
public record Architecture(NetworkKind kind, List<Integer> shape, int sampleCount, int layerCount) {
  public Architecture {
    shape = new NetworkLayout(kind.toString(), shape, sampleCount, layerCount).shape();
  }

  NetworkLayout layout() {
    return new NetworkLayout(kind.toString(), shape, sampleCount, layerCount);
  }

  public int cellCount() {
    return layout().cellCount();
  }

  /** Returns the structure of {@code W_e}. */
  public Structure filter() {
    return new Structure(layout().filter());
  }

  /** Returns the structure of {@code W_g}. */
  public Structure inhibition() {
    return new Structure(layout().inhibition());
  }

  /** A matrix that lacks only its weights. */
  public record Structure(MatrixLayout layout) {
    public long weightCount() {
      return layout.weightCount();
    }

    public ComplexMatrix with(ComplexVector weights) {
      return layout.convolves()
          ? new ToeplitzMatrix(layout.outputShape(), layout.inputShape(), weights)
          : new DenseMatrix(layout.rows(), layout.columns(), weights);
    }
  }
}
