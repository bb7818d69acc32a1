package rsfr.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rsfr.dsp.RadarWaveform;

class InspectionBudgetTest {
  @Test
  void rationsLooksInsideGates() {
    var budget = new InspectionBudget(0);
    int allowed = 0;
    for (long ms = 0; ms < 10_000; ms++) {
      allowed += budget.spendOnGate(RadarWaveform.reference(1), ms * 1_000_000) ? 1 : 0;
    }

    assertThat(allowed).isBetween(200, 210);
  }

  @ParameterizedTest
  @CsvSource({"16, 64, 1000", "512, 512, 19"})
  void backdropsAndGatesShareOneBudgetAndNeitherStarves(int carriers, int pulses, int gatesIn100S) {
    RadarWaveform waveform = RadarWaveform.reference(1).withShape(carriers, pulses);
    var budget = new InspectionBudget(0);
    int gates = 0;
    int backdrops = 0;
    for (long nowNs = 0; nowNs < 100_000_000_000L; nowNs += 10_000_000) {
      gates += budget.spendOnGate(waveform, nowNs) ? 1 : 0;
      backdrops += budget.spendOnBackdrop(nowNs) ? 1 : 0;
    }

    assertThat(gates).isBetween(gatesIn100S, gatesIn100S + 10);
    assertThat(backdrops).isBetween(500, 503);
  }
}
