package rsfr.study;

import java.util.function.IntToDoubleFunction;
import rsfr.dsp.Cpi;

/** Gives simulated gates levels of their own. */
public final class GateGains {
  private GateGains() {}

  /** Multiplies each gate's samples by a gain of its own. */
  public static void apply(Cpi cpi, IntToDoubleFunction gainOfGate) {
    for (int gate = 0; gate < cpi.waveform().gateCount(); gate++) {
      double gain = gainOfGate.applyAsDouble(gate);
      for (int pulse = 0; pulse < cpi.waveform().pulsesPerCpi(); pulse++) {
        float[] samples = cpi.samples(pulse);
        samples[2 * gate] = (float) (gain * samples[2 * gate]);
        samples[2 * gate + 1] = (float) (gain * samples[2 * gate + 1]);
      }
    }
  }
}
