package rsfr.dsp.internal.search;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.disturbance.Disturbance;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.Energy;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.kernel.Whitening;

/**
 * The gate in hand: its whitened samples in double precision, and what is known of its noise. Every
 * part of one thread's search reads the same one.
 */
public final class Gate {
  /** Noise or a crowd of echoes gets this far above the other samples' mean once in 10⁶ gates. */
  private static final double SPIKE_RATIO = 20;

  /** A peak in the band's response rises more gently than this over the next carriers. */
  private static final double SPIKE_OVER_NEIGHBOURS = 3;

  private static final int SLOTS_PER_SPIKE = 8;

  /** A residual within this many deviations of the noise is taken to be all noise. */
  private static final double NOISE_DEVIATIONS = 2;

  private final Kernel kernel;
  private @Nullable CodeTables code;
  private @Nullable Cpi cpi;

  public final Whitening whitening;

  /** Set it, and the whitening, before {@link #load}. */
  public NoisePrior noise = new NoisePrior();

  /** The noise is never taken to be lower than this. */
  public double leastNoisePower;

  final double[] values;
  int index;

  /** The factor on the CPI's samples. */
  double scale = 1;

  /** The fine range of the gate's centre. */
  double centreCells;

  double energy;

  /** Residuals count as at least this large. */
  double floor;

  public Gate(Kernel kernel, Aperture shape) {
    this.kernel = kernel;
    whitening = new Whitening(shape);
    values = new double[shape.length()];
  }

  /** Moves to a CPI, with no whitening. */
  public void enter(Cpi cpi, CodeTables code, double scale) {
    this.cpi = cpi;
    this.code = code;
    this.scale = scale;
    whitening.reset(code.aperture);
    leastNoisePower = 0;
  }

  CodeTables code() {
    return Objects.requireNonNull(code);
  }

  Aperture aperture() {
    return whitening.aperture();
  }

  /** Loads and whitens one gate's samples. */
  public void load(int index) {
    Cpi source = Objects.requireNonNull(cpi);
    Aperture aperture = aperture();
    this.index = index;
    centreCells = source.waveform().gateRangeM(index) / source.waveform().rangeResolutionM();
    int stride = aperture.stride();
    int slots = aperture.slotCount();
    for (int slot = 0; slot < slots; slot++) {
      float[] pulse = source.samples(aperture.pulseAt(slot));
      values[slot] = scale * pulse[2 * index];
      values[stride + slot] = scale * pulse[2 * index + 1];
    }
    Arrays.fill(values, slots, stride, 0);
    Arrays.fill(values, stride + slots, 2 * stride, 0);
    energy = Energy.of(values);
    double gain = whitening.typicalNorm() / Math.max(1, aperture.degreesOfFreedom());
    floor = Disturbance.DYNAMIC_RANGE * energy * gain;
    if (!whitening.isIdentity()) {
      whitening.apply(values, 0);
      energy = Energy.of(values);
    }
  }

  /**
   * Zeroes whitened samples that tower over the rest: interference too brief to swamp its whole
   * pulse. The echoes lose that sample, which costs far less than keeping it. In clutter the
   * samples are no longer pulses, and a body can tower in one of them, so none is zeroed.
   */
  void blankSpikes() {
    Aperture aperture = aperture();
    int slots = aperture.slotCount();
    int blanked = 0;
    for (; blanked < slots / SLOTS_PER_SPIKE && !whitening.rotates(); blanked++) {
      int spike = 0;
      for (int slot = 1; slot < slots; slot++) {
        spike = power(slot) > power(spike) ? slot : spike;
      }
      double peak = power(spike);
      double beside =
          Math.min(
              power(spike == 0 ? 1 : spike - 1), power(spike == slots - 1 ? spike - 1 : spike + 1));
      if (peak * whitening.effectiveDimensions() <= SPIKE_RATIO * (energy - peak)
          || peak <= SPIKE_OVER_NEIGHBOURS * beside) {
        break;
      }
      values[spike] = 0;
      values[aperture.stride() + spike] = 0;
      energy = Energy.of(values);
    }
    if (blanked > 0) {
      aperture.project(values, 0);
      energy = Energy.of(values);
    }
  }

  private double power(int slot) {
    double im = values[values.length / 2 + slot];
    return values[slot] * values[slot] + im * im;
  }

  /**
   * Returns how many dimensions a residual is worth. Noise fills all of them, but echoes that no
   * model has explained pass the whitening through fewer, and so make higher peaks by chance.
   */
  int effectiveDimensions(double residual, int dimensions) {
    double dimmed = aperture().degreesOfFreedom() - whitening.effectiveDimensions();
    // Whenever the whitening dims anything, it also scales the noise to a power of 1.
    double ofEchoes = 1 - (dimensions + NOISE_DEVIATIONS * Math.sqrt(dimensions)) / residual;
    if (dimmed <= 0 || !(ofEchoes > 0)) {
      return dimensions;
    }
    double crowding = dimensions / Math.max(2, dimensions - dimmed);
    return (int) Math.max(1, Math.round(dimensions / (1 + ofEchoes * Math.max(0, crowding - 1))));
  }

  /** Writes the whitened echo {@code W·φ} of a unit scatterer. */
  void echo(double range, double velocity, double[] out) {
    kernel.echo(aperture(), range, velocity, out, 0);
    whitening.apply(out, 0);
  }

  /** Returns how far a fine range lies from the gate's centre, the shorter way round. */
  double offsetCells(double range) {
    return Circle.wrap(range - centreCells, aperture().carrierCount());
  }

  /** Writes the samples with a mean power of 1, and returns the factor from the CPI's own unit. */
  public double normalized(float[] out) {
    double gain = gainToUnitPower(energy);
    narrow(values, gain, out);
    return gain * scale;
  }

  double gainToUnitPower(double energy) {
    return energy > 0 ? Math.sqrt(aperture().slotCount() / energy) : 0;
  }

  static void narrow(double[] samples, double gain, float[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = (float) (gain * samples[i]);
    }
  }
}
