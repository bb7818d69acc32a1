package rsfr.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rsfr.dsp.Cpi;
import rsfr.dsp.CpiResult;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Model;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Dictionary;
import rsfr.dsp.internal.kernel.Kernels;
import rsfr.dsp.internal.kernel.SparseCells;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.network.FixedCodeModel;
import rsfr.dsp.internal.network.GateNetwork;
import rsfr.dsp.internal.search.Proposals;
import rsfr.dsp.internal.sparse.FixedCode;
import rsfr.dsp.sim.PointTarget;
import rsfr.dsp.sim.Simulator;
import rsfr.dsp.sparse.ComplexVector;

class FixedCodeServingTest {
  private static final Path FILE = Path.of("pretrained/fixed-code.model");
  private static final RadarWaveform WAVEFORM = RadarWaveform.reference(8);
  private static final List<PointTarget> OFF_THE_GRID =
      List.of(
          new PointTarget(175.3, 140, 32),
          new PointTarget(178.9, -61.7, 28),
          new PointTarget(181.2, 12.4, 35),
          new PointTarget(185.6, 140, 27));

  private static Model model;
  private static int[] code;

  @BeforeAll
  static void readTheShippedModel() throws IOException {
    model = Model.read(FILE);
    code = ModelFile.read(FILE, FixedCode::from).carriers().stream().mapToInt(c -> c).toArray();
  }

  @ParameterizedTest
  @ValueSource(floats = {1e-20f, 1, 1e20f})
  void itsOwnCodeIsServedAtAnySignalLevel(float level) {
    Cpi cpi = cpi(WAVEFORM, code);
    for (int pulse = 0; pulse < code.length; pulse++) {
      for (int i = 0; i < cpi.samples(pulse).length; i++) {
        cpi.samples(pulse)[i] *= level;
      }
    }

    assertServedBy("fixed-code", cpi, DetectorSettings.DEFAULTS);
  }

  /** The detector would make up for a useless network, so the network is also asked alone. */
  @Test
  void theBareNetworkProposesEveryScatterer() throws IOException {
    Cpi cpi = cpi(WAVEFORM, code);
    Aperture aperture = new Aperture(16, 64, false);
    aperture.load(code, new double[64]);
    float[] samples = new float[aperture.length()];
    for (int slot = 0; slot < 64; slot++) {
      samples[slot] = cpi.samples(aperture.pulseAt(slot))[4];
      samples[64 + slot] = cpi.samples(aperture.pulseAt(slot))[5];
    }
    float rms = (float) Math.sqrt(new ComplexVector(samples, new float[128]).energy() / 64);
    for (int i = 0; i < samples.length; i++) {
      samples[i] /= rms;
    }
    GateNetwork network = ModelFile.read(FILE, FixedCodeModel::new).newNetwork();

    SparseCells cells =
        network.reconstruct(new Dictionary(Kernels.best(), network.grid(), aperture), samples);

    Proposals proposals = new Proposals(network.grid(), 16);
    proposals.start(cells);
    List<PointTarget> missed = new ArrayList<>(OFF_THE_GRID);
    for (int i = 0; i < OFF_THE_GRID.size() && proposals.next(cells); i++) {
      missed.removeIf(
          target ->
              Math.abs(
                          Math.IEEEremainder(
                              target.rangeM() / WAVEFORM.rangeResolutionM() - proposals.range(),
                              16))
                      < 0.4
                  && Math.abs(
                          target.velocityMps() / WAVEFORM.velocityResolutionMps()
                              - proposals.velocity())
                      < 0.4);
    }
    assertThat(missed).isEmpty();
  }

  @Test
  void aWaveformWithTheSameRatioOfFrequenciesIsServedToo() {
    var doubled = new RadarWaveform(18e9, 20e6, 16, 64, 25e-6, 1, 0, 7.5);

    assertThat(
            new Detector(doubled, DetectorSettings.DEFAULTS, model)
                .detect(cpi(doubled, code))
                .model())
        .isEqualTo("fixed-code");
  }

  @Test
  void everythingElseGoesToTheAgileNetwork() {
    String agile = Model.pretrained().name();
    int[] otherCode = code.clone();
    otherCode[63] = (code[63] + 1) % 16;
    Cpi pulseMissing = cpi(WAVEFORM, code);
    pulseMissing.dropPulse(20);
    var otherRatio = new RadarWaveform(8.9e9, 10e6, 16, 64, 50e-6, 8, 150, WAVEFORM.gateSpacingM());
    DetectorSettings usual = DetectorSettings.DEFAULTS;

    assertServedBy(agile, cpi(WAVEFORM, otherCode), usual);
    assertServedBy(agile, pulseMissing, usual);
    assertServedBy(agile, cpi(otherRatio, code), usual);
    assertServedBy(agile, cpi(WAVEFORM.withShape(17, 64), code), usual);
    assertServedBy(agile, cpi(WAVEFORM, code), usual.withStaticClutterRemoved(true));
    assertServedBy(agile, cpi(WAVEFORM, code), usual.withMaxSpeedMps(300));
  }

  private static Cpi cpi(RadarWaveform waveform, int[] carriers) {
    Cpi cpi = new Cpi(waveform);
    new Simulator(waveform, 5).fill(cpi, carriers, OFF_THE_GRID);
    return cpi;
  }

  private static void assertServedBy(String name, Cpi cpi, DetectorSettings settings) {
    CpiResult result = new Detector(cpi.waveform(), settings, model).detect(cpi);

    assertThat(result.model()).isEqualTo(name);
    assertThat(result.detections()).hasSameSizeAs(OFF_THE_GRID);
    for (PointTarget target : OFF_THE_GRID) {
      assertThat(result.detections())
          .anySatisfy(
              found -> {
                assertThat(found.rangeM()).isCloseTo(target.rangeM(), within(0.1));
                assertThat(found.velocityMps()).isCloseTo(target.velocityMps(), within(0.5));
              });
    }
  }
}
