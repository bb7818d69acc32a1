package rsfr.dsp.internal.sparse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.model.NetworkLayout;
import rsfr.dsp.internal.model.NetworkLayout.MatrixLayout;
import rsfr.dsp.internal.model.NetworkLayout.StoredLayer;
import rsfr.dsp.internal.model.NetworkLayout.StoredMatrix;
import rsfr.dsp.internal.sparse.Architecture.Structure;
import rsfr.dsp.sparse.ComplexMatrix;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.LearnedNetwork;
import rsfr.dsp.sparse.LearnedNetwork.Layer;

/** A {@link LearnedNetwork} in a {@link ModelFile}, laid out as {@link NetworkLayout} says. */
public final class NetworkFile {
  private NetworkFile() {}

  /** Returns a file with the network, and with further properties. */
  public static ModelFile encode(
      Architecture architecture, LearnedNetwork network, Map<String, String> further) {
    NetworkLayout layout = architecture.layout();
    Map<String, String> properties = new TreeMap<>(further);
    properties.putAll(layout.toProperties());
    List<StoredLayer> layers = new ArrayList<>();
    for (Layer layer : network.layers()) {
      ComplexMatrix inhibition = layer.inhibition();
      layers.add(
          new StoredLayer(
              stored(layout.filter(), layer.filter()),
              inhibition == null ? null : stored(layout.inhibition(), inhibition),
              layer.threshold()));
    }
    Map<String, float[]> tensors = new TreeMap<>();
    NetworkLayout.writeLayers(layers, tensors);
    return new ModelFile(properties, tensors);
  }

  public static LearnedNetwork decode(ModelFile file) throws IOException {
    List<Layer> layers = new ArrayList<>();
    for (StoredLayer layer : NetworkLayout.from(file).readLayers(file)) {
      StoredMatrix inhibition = layer.inhibition();
      layers.add(
          new Layer(
              matrix(layer.filter()),
              inhibition == null ? null : matrix(inhibition),
              layer.threshold()));
    }
    return new LearnedNetwork(layers);
  }

  private static StoredMatrix stored(MatrixLayout layout, ComplexMatrix matrix) {
    ComplexVector weights = matrix.weights();
    return new StoredMatrix(layout, weights.re(), weights.im());
  }

  private static ComplexMatrix matrix(StoredMatrix stored) {
    return new Structure(stored.layout()).with(new ComplexVector(stored.re(), stored.im()));
  }
}
