package rsfr.dsp.internal.network;

import java.io.IOException;
import java.util.Arrays;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Dictionary;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.SparseCells;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.model.NetworkLayout;
import rsfr.dsp.internal.sparse.FixedCode;
import rsfr.dsp.internal.sparse.NetworkFile;
import rsfr.dsp.sparse.ComplexVector;
import rsfr.dsp.sparse.LearnedNetwork;
import rsfr.dsp.sparse.SparseSolver;

/**
 * The paper's network as the detector's source of proposals. It was trained on samples of mean
 * power 1, which is what the detector hands it at every signal level.
 */
public final class FixedCodeModel implements CodeBoundModel {
  private final String name;
  private final FixedCode code;
  private final int[] carriers;
  private final LearnedNetwork network;

  public FixedCodeModel(ModelFile file) throws IOException {
    NetworkLayout layout = NetworkLayout.from(file);
    if (!file.properties().containsKey(FixedCode.PROPERTY)) {
      throw new IOException(
          "it was not trained for a radar's hop code, so the detector cannot run it");
    }
    name = file.text("name");
    code = FixedCode.from(file);
    carriers = code.carriers().stream().mapToInt(Integer::intValue).toArray();
    if (!layout.shape().equals(code.shape()) || layout.sampleCount() != carriers.length) {
      throw new IOException("its weights have another shape than its code");
    }
    network = NetworkFile.decode(file);
  }

  public FixedCode code() {
    return code;
  }

  public LearnedNetwork network() {
    return network;
  }

  @Override
  public String name() {
    return name;
  }

  /** Clutter removal changes the dictionary, and another speed limit changes the grid. */
  @Override
  public boolean suits(RadarWaveform waveform, DetectorSettings settings) {
    return code.suits(waveform)
        && !settings.removesStaticClutter()
        && !settings.staticScene()
        && settings.maxSpeedMps() == 0;
  }

  @Override
  public boolean fits(int[] other) {
    return Arrays.equals(carriers, other);
  }

  @Override
  public GateNetwork newNetwork() {
    return new Reconstructor(network.newSolver(), code.grid());
  }

  /** Overwrites {@code cells} with the elements of a reconstruction that are not zero. */
  public static void collect(ComplexVector x, Grid grid, SparseCells cells) {
    cells.count = 0;
    for (int i = 0; i < x.length(); i++) {
      if (x.re()[i] != 0 || x.im()[i] != 0) {
        cells.add(i / grid.velocityCells(), i % grid.velocityCells(), x.re()[i], x.im()[i]);
      }
    }
  }

  private static final class Reconstructor implements GateNetwork {
    private final SparseSolver solver;
    private final Grid grid;
    private final ComplexVector y;
    private final ComplexVector x;
    private final SparseCells cells;

    Reconstructor(SparseSolver solver, Grid grid) {
      this.solver = solver;
      this.grid = grid;
      y = new ComplexVector(grid.velocityCells());
      x = new ComplexVector(grid.cellCount());
      cells = new SparseCells(grid.cellCount());
    }

    @Override
    public Grid grid() {
      return grid;
    }

    @Override
    public SparseCells reconstruct(Dictionary dictionary, float[] samples) {
      Aperture aperture = dictionary.aperture();
      for (int slot = 0; slot < y.length(); slot++) {
        y.re()[aperture.pulseAt(slot)] = samples[slot];
        y.im()[aperture.pulseAt(slot)] = samples[aperture.stride() + slot];
      }
      solver.solve(y, x);
      collect(x, grid, cells);
      return cells;
    }
  }
}
