package rsfr.dsp.internal.detect;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.kernel.Kernel;
import rsfr.dsp.internal.network.Networks;
import rsfr.dsp.internal.search.CodeTables;
import rsfr.dsp.internal.search.SearchSpace;

/**
 * One CPI made ready for its blocks: the pulses to use, and the tables of their code. Reusable: one
 * thread prepares it, and then any may read it.
 */
public final class CpiPlan {
  private final SearchSpace space;
  private final int[] code;
  private final SwampedPulses swampedPulses;
  private @Nullable Cpi cpi;

  final CodeTables tables;
  int pulsesSwamped;

  CpiPlan(SearchSpace space, Kernel kernel, Networks networks) {
    this.space = space;
    code = new int[space.waveform().pulsesPerCpi()];
    swampedPulses = new SwampedPulses(space);
    tables = new CodeTables(space, kernel, networks);
  }

  /** Returns the pulse's carrier, or {@link Cpi#MISSING} if it is missing or swamped. */
  public int carrier(int pulse) {
    return code[pulse];
  }

  void load(Cpi cpi, boolean dropSwamped) {
    if (!cpi.waveform().equals(space.waveform())) {
      throw new IllegalArgumentException(
          "the CPI has " + cpi.waveform() + ", but the detector is for " + space.waveform());
    }
    this.cpi = cpi;
    for (int pulse = 0; pulse < code.length; pulse++) {
      code[pulse] = cpi.carrier(pulse);
    }
    pulsesSwamped = dropSwamped ? swampedPulses.dropFrom(code, cpi) : 0;
    tables.load(cpi, code);
  }

  Cpi cpi() {
    return Objects.requireNonNull(cpi, "the plan has not been prepared");
  }
}
