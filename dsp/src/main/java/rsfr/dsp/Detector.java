package rsfr.dsp;

import java.util.ArrayList;
import java.util.List;
import rsfr.dsp.internal.detect.BlockResult;
import rsfr.dsp.internal.detect.CpiPlan;
import rsfr.dsp.internal.detect.DetectionChain;

/**
 * Finds the scatterers in the CPIs of one waveform. For one thread at a time.
 *
 * <ol>
 *   <li>Pulses that interference has swamped count as missing.
 *   <li>Static clutter is projected out, if the settings ask.
 *   <li>A matched filter screens every gate, and the quiet gates give the noise level.
 *   <li>In each gate that is left, LISTA-Toeplitz proposes scatterers.
 *   <li>A joint Gauss-Newton fit refines them off the grid, on the exact echo model.
 *   <li>Those two steps repeat on the residual, until it is noise.
 *   <li>A test at the requested false-alarm rate keeps or drops each scatterer.
 *   <li>A scatterer that shows in several gates is merged into one.
 * </ol>
 *
 * <p>Start the JVM with {@code --add-modules jdk.incubator.vector}; without it the detector logs a
 * warning and runs on a slower, portable kernel.
 */
public final class Detector {
  private final DetectionChain chain;
  private final CpiPlan plan;

  /** Makes a detector on the pre-trained model. */
  public Detector(RadarWaveform waveform, DetectorSettings settings) {
    this(waveform, settings, Model.pretrained());
  }

  public Detector(RadarWaveform waveform, DetectorSettings settings, Model model) {
    chain = new DetectionChain(waveform, settings, model);
    plan = chain.newPlan();
  }

  /**
   * Searches one CPI, and leaves it unchanged. The result depends on that CPI alone. Fewer than
   * four pulses, or samples that are all zero, give no detections.
   */
  public CpiResult detect(Cpi cpi) {
    return search(cpi).result();
  }

  /** Does what {@link #detect} does, and also returns the unresolved and the faint peaks. */
  public Findings search(Cpi cpi) {
    chain.prepare(cpi, plan);
    List<BlockResult> blocks = new ArrayList<>();
    for (int block = 0; block < chain.blockCount(); block++) {
      blocks.add(chain.detect(plan, block));
    }
    return chain.merge(plan, blocks);
  }
}
