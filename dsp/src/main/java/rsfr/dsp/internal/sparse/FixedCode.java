package rsfr.dsp.internal.sparse;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import rsfr.dsp.RadarWaveform;
import rsfr.dsp.internal.kernel.Grid;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.model.NetworkLayout;

/**
 * A hop code on a waveform: all that decides a radar's dictionary, once ranges and velocities are
 * counted in resolution cells.
 *
 * @param stepRatio the frequency step over the base frequency, by which Doppler scales
 * @param carriers each pulse's carrier
 */
public record FixedCode(int carrierCount, double stepRatio, List<Integer> carriers) {
  /** The property of a model file that holds the code. Only a radar's model has it. */
  public static final String PROPERTY = "code";

  /** Allows for frequencies that were rounded, or that went through single precision. */
  private static final double RATIO_TOLERANCE = 1e-6;

  public FixedCode {
    carriers = List.copyOf(carriers);
    for (int carrier : carriers) {
      if (carrier < 0 || carrier >= carrierCount) {
        throw new IllegalArgumentException(
            "the code's carriers must be from 0 to %d, but one is %d"
                .formatted(carrierCount - 1, carrier));
      }
    }
    if (!(stepRatio > 0 && Double.isFinite(stepRatio))) {
      throw new IllegalArgumentException("step_ratio must be above 0, but is " + stepRatio);
    }
  }

  public static FixedCode of(RadarWaveform waveform, List<Integer> carriers) {
    if (carriers.size() != waveform.pulsesPerCpi()) {
      throw new IllegalArgumentException(
          "the code has %d carriers, but a CPI has %d pulses"
              .formatted(carriers.size(), waveform.pulsesPerCpi()));
    }
    return new FixedCode(waveform.carrierCount(), stepRatioOf(waveform), carriers);
  }

  public static FixedCode from(ModelFile file) throws IOException {
    return new FixedCode(
        file.integer("carrier_count", 1, NetworkLayout.MAX_LENGTH),
        Double.parseDouble(file.text("step_ratio")),
        NetworkLayout.integers(file, PROPERTY));
  }

  public Map<String, String> toProperties() {
    return Map.of(
        PROPERTY,
        NetworkLayout.text(carriers),
        "carrier_count",
        Integer.toString(carrierCount),
        "step_ratio",
        Double.toString(stepRatio));
  }

  /** Returns the grid of one cell to a resolution cell, over the unambiguous speeds. */
  public Grid grid() {
    return new Grid(carrierCount, carriers.size(), 1);
  }

  /** Returns the shape of {@link #grid}: fine range, then velocity. */
  public List<Integer> shape() {
    return List.of(carrierCount, carriers.size());
  }

  public boolean suits(RadarWaveform waveform) {
    return waveform.carrierCount() == carrierCount
        && waveform.pulsesPerCpi() == carriers.size()
        && Math.abs(stepRatioOf(waveform) / stepRatio - 1) <= RATIO_TOLERANCE;
  }

  private static double stepRatioOf(RadarWaveform waveform) {
    return waveform.frequencyStepHz() / waveform.baseFrequencyHz();
  }
}
