package rsfr.dsp.sparse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.model.NetworkLayout;
import rsfr.dsp.internal.model.NetworkLayout.MatrixLayout;
import rsfr.dsp.internal.model.NetworkLayout.StoredLayer;
import rsfr.dsp.internal.model.NetworkLayout.StoredMatrix;

/**
 * LISTA, ConvLISTA or LISTA-Toeplitz for one dictionary. From {@code x = 0}, each layer computes
 *
 * <pre>x ← S_θ(W_e·y + W_g·x)</pre>
 *
 * <p>with the complex soft threshold {@code S}. Immutable, so any thread may call.
 */
public record LearnedNetwork(List<Layer> layers) {
  /**
   * One layer's weights.
   *
   * @param filter {@code W_e}
   * @param inhibition {@code W_g}, or null for zero, as suits the first layer
   * @param threshold {@code θ}
   */
  public record Layer(ComplexMatrix filter, @Nullable ComplexMatrix inhibition, float threshold) {
    public Layer {
      if (!(threshold >= 0 && Float.isFinite(threshold))) {
        throw new IllegalArgumentException("a threshold must be 0 or more, but is " + threshold);
      }
      if (inhibition != null
          && (inhibition.rows() != filter.rows() || inhibition.columns() != filter.rows())) {
        throw new IllegalArgumentException("W_g must be square, with as many rows as W_e");
      }
    }
  }

  public LearnedNetwork {
    layers = List.copyOf(layers);
    if (layers.stream().map(l -> List.of(l.filter.rows(), l.filter.columns())).distinct().count()
        != 1) {
      throw new IllegalArgumentException("a network needs one or more layers, all of one size");
    }
  }

  /**
   * Reads a network of any {@link NetworkKind} that {@code rsfr train} wrote.
   *
   * @throws IOException naming the file and the cause, if it is damaged or of another kind
   */
  public static LearnedNetwork read(Path file) throws IOException {
    return ModelFile.read(
        file,
        model ->
            new LearnedNetwork(
                NetworkLayout.from(model).readLayers(model).stream()
                    .map(LearnedNetwork::layer)
                    .toList()));
  }

  private static Layer layer(StoredLayer stored) {
    StoredMatrix inhibition = stored.inhibition();
    return new Layer(
        matrix(stored.filter()),
        inhibition == null ? null : matrix(inhibition),
        stored.threshold());
  }

  private static ComplexMatrix matrix(StoredMatrix stored) {
    MatrixLayout layout = stored.layout();
    var weights = new ComplexVector(stored.re(), stored.im());
    return layout.convolves()
        ? new ToeplitzMatrix(layout.outputShape(), layout.inputShape(), weights)
        : new DenseMatrix(layout.rows(), layout.columns(), weights);
  }

  /** Returns how many numbers were learned. As in the paper, a complex one counts once. */
  public long weightCount() {
    return layers.size() + matrices().stream().mapToLong(ComplexMatrix::weightCount).sum();
  }

  /** Returns a solver that shares these weights, for one thread. */
  public SparseSolver newSolver() {
    return newSolver(Loops.BEST);
  }

  SparseSolver newSolver(Loops loops) {
    return new Solver(layers.toArray(new Layer[0]), new Workspace(loops, matrices()));
  }

  private List<ComplexMatrix> matrices() {
    List<ComplexMatrix> matrices = new ArrayList<>();
    for (Layer layer : layers) {
      matrices.add(layer.filter);
      if (layer.inhibition != null) {
        matrices.add(layer.inhibition);
      }
    }
    return matrices;
  }

  private static final class Solver implements SparseSolver {
    private final Layer[] layers;
    private final Workspace workspace;
    private final ComplexVector sum;

    Solver(Layer[] layers, Workspace workspace) {
      this.layers = layers;
      this.workspace = workspace;
      sum = new ComplexVector(layers[0].filter.rows());
    }

    @Override
    public int cellCount() {
      return sum.length();
    }

    @Override
    public void solve(ComplexVector y, ComplexVector x) {
      y.requireLength(layers[0].filter.columns(), "y");
      x.requireLength(sum.length(), "x");
      x.clear();
      for (Layer layer : layers) {
        sum.clear();
        layer.filter.addProduct(y, sum, workspace);
        if (layer.inhibition != null) {
          layer.inhibition.addProduct(x, sum, workspace);
        }
        workspace.loops.shrink(sum, layer.threshold, x, 0);
      }
    }
  }
}
