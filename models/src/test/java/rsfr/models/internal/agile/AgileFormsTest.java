package rsfr.models.internal.agile;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.ndarray.INDArray;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Dictionary;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.kernel.Kernels;
import rsfr.dsp.internal.kernel.SparseCells;
import rsfr.dsp.internal.kernel.Subspace;
import rsfr.dsp.internal.kernel.Whitening;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.network.AgileNetwork;
import rsfr.dsp.internal.network.AgileWeights;
import rsfr.dsp.internal.network.AgileWeights.Layer;
import rsfr.dsp.internal.network.Networks;
import rsfr.models.internal.agile.AgileGraph.Learns;
import rsfr.models.internal.agile.AgileScenes.Batch;
import rsfr.models.internal.agile.AgileScenes.Table;
import rsfr.models.internal.training.Trainer;
import rsfr.models.internal.training.TrainingPlan;

/**
 * Holds the vector kernel, the portable kernel and the SameDiff graph to the network as defined, in
 * double precision on the physical echo model. In white noise that is a dense doubly-block Toeplitz
 * matrix. The whitening itself is held to a dense matrix in dsp.
 */
class AgileFormsTest {
  enum Background {
    WHITE,
    STATIC_REMOVED,
    COLOURED
  }

  @ParameterizedTest
  @CsvSource({
    "16, 64, 1, 0, WHITE",
    "8, 32, 2, 3, WHITE",
    "5, 23, 2, 0, WHITE",
    "13, 17, 1, 2, WHITE",
    "1, 19, 2, 1, WHITE",
    "3, 7, 3, 0, WHITE",
    "8, 32, 2, 3, STATIC_REMOVED",
    "16, 64, 2, 0, COLOURED",
    "5, 23, 2, 2, COLOURED",
    "3, 59, 2, 1, COLOURED"
  })
  void allFormsAgreeWithTheDenseDefinition(
      int carriers, int pulses, int oversampling, int missing, Background background) {
    List<Layer> layers = AnalyticWeights.withBodies("test", Networks.pretrained().agile()).layers();
    var weights = new AgileWeights("test", oversampling, layers);
    RadarWaveform waveform = RadarWaveform.reference(1).withShape(carriers, pulses);
    var gate = new TestGate(waveform, oversampling, missing, background);

    Complex[] expected = gate.byDefinition(weights);

    assertThat(norm(expected)).isGreaterThan(0.5);
    assertThat(error(gate.byKernel(Kernels.best(), weights), expected))
        .as("vector")
        .isLessThan(1e-3);
    assertThat(error(gate.byKernel(Kernels.portable(), weights), expected))
        .as("portable")
        .isLessThan(1e-3);
    assertThat(error(gate.byGraph(weights), expected)).as("SameDiff").isLessThan(1e-3);
  }

  @Test
  void reliefLetsMoreOfABodyThrough() {
    var gate = new TestGate(RadarWaveform.reference(1), 2, 0, Background.COLOURED);

    assertThat(norm(gate.byDefinition(AnalyticWeights.forBodies("bodies", 1, 2))))
        .isGreaterThan(1.1 * norm(gate.byDefinition(AnalyticWeights.forPoints("points", 1, 2))));
  }

  @Test
  void aTrainedStartKeepsItsWeightsAndGainsReliefOnlyWhereItHasNone() {
    var knowsBodies = new Layer(3, 0.5f, 4, 1, 5, 0.7f);
    var earlier = new AgileWeights("earlier", 2, List.of(new Layer(1, 0, 2, 1), knowsBodies));
    Layer analytic = AnalyticWeights.untrained().layers().get(0);

    assertThat(AnalyticWeights.withBodies("later", earlier).layers())
        .containsExactly(
            new Layer(1, 0, 2, 1, analytic.bodyRelief(), analytic.bodyKnee()), knowsBodies);
  }

  @Test
  void learningBodiesAloneLeavesTheWeightsForPoints() throws IOException {
    AgileWeights start = AnalyticWeights.forBodies("small", 3, 2);
    List<Layer> trained = AgileWeights.from(train(start, 10, Learns.BODIES_ONLY)).layers();

    assertThat(trained)
        .isNotEqualTo(start.layers())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("bodyRelief", "bodyKnee")
        .isEqualTo(start.layers());
  }

  @Test
  void layersThatStartWithoutReliefKeepNone() throws IOException {
    ModelFile trained = train(AnalyticWeights.forPoints("small", 3, 2), 2, Learns.ALL);

    assertThat(AgileWeights.from(trained).layers()).extracting(Layer::bodyRelief).containsOnly(0f);
  }

  @Test
  void trainingFromASeedRepeatsAndBeatsTheAnalyticWeights() throws IOException {
    AgileWeights start = AnalyticWeights.forBodies("small", 3, 2);
    ModelFile untrained = train(start, 0, Learns.ALL);
    ModelFile trained = train(start, 20, Learns.ALL);

    assertThat(validationLoss(trained)).isLessThan(0.95 * validationLoss(untrained));
    assertThat(train(start, 20, Learns.ALL).fingerprint()).isEqualTo(trained.fingerprint());
    assertThat(AgileWeights.from(trained).layers())
        .hasSize(3)
        .extracting(Layer::bodyRelief)
        .doesNotContain(start.layers().get(0).bodyRelief());
  }

  private static ModelFile train(AgileWeights start, int steps, Learns learns) throws IOException {
    var scenes = new OffGridScenes(RadarWaveform.reference(1).withShape(4, 24), 2);
    var graph = new AgileGraph(scenes, start, learns);
    return new Trainer(graph, new TrainingPlan(steps, 16, 0.08, 1)).train(null, (done, loss) -> {});
  }

  private static double validationLoss(ModelFile model) throws IOException {
    return Double.parseDouble(model.text("training.validation_loss"));
  }

  private static double error(Complex[] actual, Complex[] expected) {
    Complex[] difference = new Complex[expected.length];
    Arrays.setAll(difference, i -> actual[i].subtract(expected[i]));
    return norm(difference) / norm(expected);
  }

  private static double norm(Complex[] values) {
    return Math.sqrt(Arrays.stream(values).mapToDouble(value -> Math.pow(value.abs(), 2)).sum());
  }

  /** A point off the grid and a body, in a little noise, under a random code. */
  private static final class TestGate {
    private final RadarWaveform waveform;
    private final Grid grid;
    private final int[] code;
    private final Aperture aperture;
    private final Whitening whitening;
    private final Complex[] y;

    TestGate(RadarWaveform waveform, int oversampling, int missing, Background background) {
      this.waveform = waveform;
      var random = new SplittableRandom(1);
      grid = Grid.covering(waveform.carrierCount(), waveform.pulsesPerCpi(), oversampling);
      code = random.ints(waveform.pulsesPerCpi(), 0, waveform.carrierCount()).toArray();
      Arrays.fill(code, 2, 2 + missing, -1);
      aperture = DenseView.apertureOf(waveform, code, background == Background.STATIC_REMOVED);
      whitening = background == Background.COLOURED ? clutter(random) : new Whitening(aperture);
      double[] bodyPhases = random.doubles(waveform.carrierCount(), 0, 2 * Math.PI).toArray();
      y =
          whitened(
              pulse ->
                  echo(pulse, 4.4, 140)
                      .multiply(9)
                      .add(
                          echo(pulse, 0, -61)
                              .multiply(new Complex(2, bodyPhases[code[pulse]]).exp()))
                      .add(
                          new Complex(random.nextGaussian(), random.nextGaussian()).multiply(0.1)));
    }

    private Whitening clutter(SplittableRandom random) {
      return Stream.generate(() -> RandomWhitening.draw(aperture, code.length, random))
          .filter(Whitening::rotates)
          .findFirst()
          .orElseThrow();
    }

    private Complex[] whitened(IntFunction<Complex> ofPulse) {
      double[] values = new double[aperture.length()];
      for (int slot = 0; slot < aperture.slotCount(); slot++) {
        Complex value = ofPulse.apply(aperture.pulseAt(slot));
        values[slot] = value.getReal();
        values[aperture.stride() + slot] = value.getImaginary();
      }
      whitening.apply(values, 0);
      Complex[] bySlot = new Complex[aperture.slotCount()];
      Arrays.setAll(bySlot, slot -> new Complex(values[slot], values[aperture.stride() + slot]));
      return bySlot;
    }

    private Complex echo(int pulse, double rangeM, double velocityMps) {
      // The phase that all pulses share belongs to the amplitude.
      double cycles =
          code[pulse] * waveform.frequencyStepHz() * rangeM
              + waveform.carrierHz(code[pulse]) * velocityMps * waveform.pulseTimeS(pulse);
      return new Complex(0, -4 * Math.PI * cycles / RadarWaveform.SPEED_OF_LIGHT_MPS).exp();
    }

    private Complex entry(int pulse, int rangeCell, double velocityInResolutions) {
      return echo(
          pulse,
          rangeCell * waveform.rangeAmbiguityM() / grid.rangeCells(),
          velocityInResolutions * waveform.velocityResolutionMps());
    }

    private Complex entry(int pulse, int cell) {
      int columns = grid.velocityCells();
      return entry(pulse, cell / columns, grid.velocityAt(cell % columns));
    }

    /**
     * Every entry of {@code ΦᴴΦ} comes from the kernel at its lag, so this is Toeplitz or wrong.
     */
    private Complex[][] gramMatrix() {
      int rows = grid.rangeCells();
      int columns = grid.velocityCells();
      Complex[][] kernel = new Complex[2 * rows][2 * columns];
      for (int p = 1 - rows; p < rows; p++) {
        for (int q = 1 - columns; q < columns; q++) {
          Complex sum = Complex.ZERO;
          for (int slot = 0; slot < y.length; slot++) {
            sum = sum.add(entry(aperture.pulseAt(slot), p, q * grid.velocityStep()).conjugate());
          }
          kernel[rows + p][columns + q] = sum;
        }
      }
      Complex[][] gram = new Complex[grid.cellCount()][grid.cellCount()];
      for (int i = 0; i < gram.length; i++) {
        for (int j = 0; j < gram.length; j++) {
          gram[i][j] =
              kernel[rows + i / columns - j / columns][columns + i % columns - j % columns];
        }
      }
      return gram;
    }

    /** Returns a column of {@code A}. */
    private Complex[] atom(int cell) {
      Complex[] atom = whitened(pulse -> entry(pulse, cell));
      double energy =
          Math.max(
              Math.pow(norm(atom), 2), AgileNetwork.LEAST_NORM_SHARE * whitening.typicalNorm());
      double scale = Math.sqrt(whitening.effectiveDimensions() / energy);
      return Arrays.stream(atom).map(value -> value.multiply(scale)).toArray(Complex[]::new);
    }

    Complex[] byDefinition(AgileWeights weights) {
      Complex[][] atoms = new Complex[grid.cellCount()][];
      Arrays.setAll(atoms, this::atom);
      Complex[][] toeplitz = whitening.isIdentity() ? gramMatrix() : null;
      double pulses = whitening.effectiveDimensions();
      Complex[] x = zeros();
      Complex[] before = zeros();
      for (Layer layer : weights.layers()) {
        double mu = layer.step() * AgileNetwork.stepScale(grid, waveform.carrierCount(), pulses);
        Complex[] echo = times(atoms, x);
        double theta =
            layer.threshold()
                * AgileNetwork.thresholdScale(grid, waveform.carrierCount(), pulses)
                * mu
                * error(echo, y)
                * norm(y);
        Complex[] u = new Complex[x.length];
        for (int i = 0; i < x.length; i++) {
          Complex gramX = toeplitz == null ? inner(atoms[i], echo) : product(toeplitz[i], x);
          u[i] =
              x[i].add(x[i].subtract(before[i]).multiply(layer.momentum()))
                  .add(inner(atoms[i], y).subtract(gramX).multiply(mu));
        }
        before = x;
        x = shrink(u, theta, layer);
      }
      return x;
    }

    private Complex[] shrink(Complex[] u, double theta, Layer layer) {
      int columns = grid.velocityCells();
      double[] occupancy = new double[columns];
      for (int i = 0; i < u.length; i++) {
        occupancy[i % columns] += Math.min(1, Math.pow(u[i].abs() / theta, 2)) / grid.rangeCells();
      }
      Complex[] x = new Complex[u.length];
      for (int i = 0; i < u.length; i++) {
        double overKnee = Math.max(0, occupancy[i % columns] - layer.bodyKnee());
        double t = Math.min(1, theta * Math.exp(-layer.bodyRelief() * overKnee) / u[i].abs());
        x[i] = u[i].multiply((1 - t) * (1 + layer.firmness() * t));
      }
      return x;
    }

    private Complex[] times(Complex[][] atoms, Complex[] x) {
      Complex[] echo = new Complex[y.length];
      Arrays.setAll(echo, slot -> sum(x.length, cell -> atoms[cell][slot].multiply(x[cell])));
      return echo;
    }

    private static Complex inner(Complex[] a, Complex[] b) {
      return sum(a.length, i -> a[i].conjugate().multiply(b[i]));
    }

    private static Complex product(Complex[] row, Complex[] x) {
      return sum(x.length, i -> row[i].multiply(x[i]));
    }

    private static Complex sum(int count, IntFunction<Complex> term) {
      Complex sum = Complex.ZERO;
      for (int i = 0; i < count; i++) {
        sum = sum.add(term.apply(i));
      }
      return sum;
    }

    Complex[] byKernel(Kernel kernel, AgileWeights weights) {
      var dictionary = new Dictionary(kernel, grid, aperture);
      dictionary.load();
      float[] samples = new float[aperture.length()];
      for (int slot = 0; slot < y.length; slot++) {
        samples[slot] = (float) y[slot].getReal();
        samples[aperture.stride() + slot] = (float) y[slot].getImaginary();
      }
      var network = new AgileNetwork(kernel, weights, grid, code.length);
      // A first gate, so that anything left over from it shows.
      network.reconstruct(dictionary, samples);
      var nothingKnown = new Subspace(kernel, code.length, 0);
      SparseCells cells = network.reconstruct(dictionary, whitening, samples, nothingKnown, 0);
      Complex[] x = zeros();
      for (int i = 0; i < cells.count; i++) {
        x[cells.rangeCell[i] * grid.velocityCells() + cells.velocityCell[i]] =
            new Complex(cells.re[i], cells.im[i]);
      }
      return x;
    }

    Complex[] byGraph(AgileWeights weights) {
      var view = new DenseView(waveform, grid, whitening);
      Table dictionary = view.dictionary(view.columnScales());
      var samples = new Table(1, y.length);
      for (int slot = 0; slot < y.length; slot++) {
        samples.add(0, slot, y[slot].getReal(), y[slot].getImaginary());
      }
      double pulses = whitening.effectiveDimensions();
      var batch =
          new Batch(
              grid, waveform.carrierCount(), pulses, dictionary, samples, dictionary, samples);
      SameDiff sd = SameDiff.create();
      new AgileGraph(new OffGridScenes(waveform, weights.oversampling()), weights, Learns.ALL)
          .define(sd);
      Map<String, INDArray> out =
          sd.output(
              AgileGraph.placeholders(batch), List.of(AgileGraph.OUTPUT_RE, AgileGraph.OUTPUT_IM));
      INDArray re = out.get(AgileGraph.OUTPUT_RE);
      INDArray im = out.get(AgileGraph.OUTPUT_IM);
      Complex[] x = zeros();
      Arrays.setAll(x, cell -> new Complex(re.getDouble(0, cell), im.getDouble(0, cell)));
      return x;
    }

    private Complex[] zeros() {
      Complex[] zeros = new Complex[grid.cellCount()];
      Arrays.fill(zeros, Complex.ZERO);
      return zeros;
    }
  }
}
