package rsfr.dsp.sim;

import java.util.List;
import java.util.SplittableRandom;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;

/**
 * Makes CPIs on the exact echo model, in complex Gaussian noise of power 1. The same seed gives the
 * same CPIs. For one thread at a time.
 */
public final class Simulator {
  private final RadarWaveform waveform;
  private final SplittableRandom random;
  private final float[] noise;

  public Simulator(RadarWaveform waveform, long seed) {
    this.waveform = waveform;
    this.random = new SplittableRandom(seed);
    this.noise = new float[2 * waveform.gateCount()];
  }

  /** Returns a CPI with a new hop code, and each target in the gate nearest to it. */
  public Cpi next(List<PointTarget> targets) {
    Cpi cpi = new Cpi(waveform);
    fill(cpi, nextCode(), targets);
    return cpi;
  }

  /** Returns a random hop code that uses the carriers as evenly as it can. */
  public int[] nextCode() {
    int carriers = waveform.carrierCount();
    int[] carrierOrder = permutation(carriers);
    int[] code = permutation(waveform.pulsesPerCpi());
    for (int pulse = 0; pulse < code.length; pulse++) {
      code[pulse] = carrierOrder[code[pulse] % carriers];
    }
    return code;
  }

  /** Overwrites a CPI with noise and targets. Targets beyond the gates leave no echo. */
  public void fill(Cpi cpi, int[] code, List<PointTarget> targets) {
    double sigma = Math.sqrt(0.5);
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      for (int i = 0; i < noise.length; i++) {
        noise[i] = (float) (sigma * random.nextGaussian());
      }
      cpi.setPulse(pulse, code[pulse], noise, 0);
    }
    for (PointTarget target : targets) {
      long gate =
          Math.round((target.rangeM() - waveform.firstGateRangeM()) / waveform.gateSpacingM());
      if (gate >= 0 && gate < waveform.gateCount()) {
        addEcho(cpi, (int) gate, target, 1, random.nextDouble(2 * Math.PI));
      }
    }
  }

  /** Adds a target's echo to one gate, scaled by that gate's response to it. */
  public static void addEcho(
      Cpi cpi, int gate, PointTarget target, double response, double phaseRad) {
    RadarWaveform waveform = cpi.waveform();
    double amplitude = response * target.amplitude(waveform.pulsesPerCpi());
    for (int pulse = 0; pulse < waveform.pulsesPerCpi(); pulse++) {
      if (cpi.carrier(pulse) == Cpi.MISSING) {
        continue;
      }
      double rangeM = target.rangeM() + target.velocityMps() * cpi.pulseTimeS(pulse);
      double wavelengthM =
          RadarWaveform.SPEED_OF_LIGHT_MPS / waveform.carrierHz(cpi.carrier(pulse));
      double phase = phaseRad - 4 * Math.PI * rangeM / wavelengthM;
      cpi.samples(pulse)[2 * gate] += (float) (amplitude * Math.cos(phase));
      cpi.samples(pulse)[2 * gate + 1] += (float) (amplitude * Math.sin(phase));
    }
  }

  private int[] permutation(int size) {
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int j = random.nextInt(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }
}
