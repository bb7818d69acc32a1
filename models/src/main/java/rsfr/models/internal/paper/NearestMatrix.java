package rsfr.models.internal.paper;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import rsfr.dsp.internal.sparse.Architecture;
import rsfr.dsp.internal.sparse.Architecture.Structure;
import rsfr.dsp.sparse.ComplexMatrix;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.DenseMatrix;
import rsfr.dsp.sparse.NetworkKind;

/** The matrix of a given structure that is nearest to a wanted one, in least squares. */
public final class NearestMatrix {
  private NearestMatrix() {}

  /** Returns the share of a matrix's energy that a convolution, such as ConvLISTA's, can hold. */
  public static double shareKeptByConvolution(DenseMatrix wanted) {
    var network =
        new Architecture(NetworkKind.CONV_LISTA, List.of(wanted.rows()), wanted.columns(), 1);
    ComplexMatrix nearest = of(network.filter(), wanted::column);
    ComplexVector weights = nearest.weights();
    double kept =
        IntStream.range(0, wanted.weightCount())
            .mapToDouble(
                i -> weights.power(nearest.weightIndex(i % wanted.rows(), i / wanted.rows())))
            .sum();
    return kept / wanted.weights().energy();
  }

  /** Gives each weight the mean of the wanted entries where it stands. */
  static ComplexMatrix of(Structure structure, IntFunction<ComplexVector> columns) {
    ComplexVector weights = new ComplexVector(Math.toIntExact(structure.weightCount()));
    ComplexMatrix layout = structure.with(weights);
    int[] counts = new int[weights.length()];
    for (int column = 0; column < layout.columns(); column++) {
      ComplexVector wanted = columns.apply(column);
      for (int row = 0; row < layout.rows(); row++) {
        int i = layout.weightIndex(row, column);
        double share = 1.0 / ++counts[i];
        weights.add(
            i,
            share * (wanted.re()[row] - weights.re()[i]),
            share * (wanted.im()[row] - weights.im()[i]));
      }
    }
    return structure.with(weights);
  }
}
