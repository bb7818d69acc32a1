package rsfr.cli.bench;

import java.util.Arrays;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Dictionary;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.kernel.SparseCells;
import rsfr.dsp.internal.network.AgileNetwork;
import rsfr.dsp.internal.network.AgileWeights;
import rsfr.dsp.sim.Simulator;

/** Gates of five scatterers under one hop code, ready for the agile network. For one thread. */
public final class NetworkWorkload {
  /** Too many for the branch predictor to learn by heart. */
  public static final int GATES = 256;

  private final AgileWeights weights;
  private final Dictionary dictionary;
  private final AgileNetwork network;
  private final float[][] gates;

  public NetworkWorkload(Kernel kernel, AgileWeights weights, int carriers, int pulses) {
    this.weights = weights;
    RadarWaveform waveform = RadarWaveform.reference(GATES).withShape(carriers, pulses);
    Cpi cpi = new Simulator(waveform, 1).next(new PointLoad(1, 5).draw(waveform, 2));
    int[] code = new int[pulses];
    double[] slopes = new double[pulses];
    Arrays.setAll(code, cpi::carrier);
    Arrays.setAll(slopes, pulse -> Aperture.dopplerSlope(waveform, code[pulse], pulse));
    var aperture = new Aperture(carriers, pulses, false);
    aperture.load(code, slopes);
    Grid grid = Grid.covering(carriers, pulses, weights.oversampling());
    dictionary = new Dictionary(kernel, grid, aperture);
    dictionary.load();
    network = new AgileNetwork(kernel, weights, grid, pulses);
    gates = new float[GATES][aperture.length()];
    for (int slot = 0; slot < pulses; slot++) {
      float[] pulse = cpi.samples(aperture.pulseAt(slot));
      for (int gate = 0; gate < GATES; gate++) {
        gates[gate][slot] = pulse[2 * gate];
        gates[gate][aperture.stride() + slot] = pulse[2 * gate + 1];
      }
    }
  }

  public AgileWeights weights() {
    return weights;
  }

  public Dictionary dictionary() {
    return dictionary;
  }

  /** Returns a gate's samples. Gate numbers wrap around. */
  public float[] samples(int gate) {
    return gates[Math.floorMod(gate, GATES)];
  }

  /** Runs all the layers on one gate. */
  public SparseCells reconstruct(int gate) {
    return network.reconstruct(dictionary, samples(gate));
  }
}
