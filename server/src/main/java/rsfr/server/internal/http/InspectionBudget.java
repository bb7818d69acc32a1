package rsfr.server.internal.http;

import rsfr.dsp.RadarWaveform;

/**
 * Rations the pictures, which are the only arithmetic that a browser can ask for. The whole server
 * has twenty looks inside a gate each second, and fewer for large shapes. A backdrop counts as two
 * and goes first, but backdrops together get only half. For one thread.
 */
final class InspectionBudget {
  private static final long LEAST_COST_NS = 50_000_000;
  private static final long CELL_COST_NS = 10_000;
  private static final long BACKDROP_COST_NS = 2 * LEAST_COST_NS;
  private static final long BURST_NS = 500_000_000;

  private final Debt ofAll;
  private final Debt ofBackdrops;

  InspectionBudget(long nowNs) {
    ofAll = new Debt(nowNs);
    ofBackdrops = new Debt(nowNs);
  }

  /** Returns whether one look inside a gate is allowed now, and if so charges for it. */
  boolean spendOnGate(RadarWaveform waveform, long nowNs) {
    if (ofAll.owedNs(nowNs) >= BURST_NS) {
      return false;
    }
    long cells = (long) waveform.carrierCount() * waveform.pulsesPerCpi();
    ofAll.add(Math.max(LEAST_COST_NS, cells * CELL_COST_NS), nowNs);
    return true;
  }

  /** The same for a backdrop, whose work is bounded at any shape. */
  boolean spendOnBackdrop(long nowNs) {
    if (ofBackdrops.owedNs(nowNs) >= BURST_NS) {
      return false;
    }
    ofBackdrops.add(2 * BACKDROP_COST_NS, nowNs);
    ofAll.add(BACKDROP_COST_NS, nowNs);
    return true;
  }

  /** Time that has been spent ahead, and that passing time pays off. */
  private static final class Debt {
    private long paidOffNs;

    Debt(long nowNs) {
      paidOffNs = nowNs;
    }

    long owedNs(long nowNs) {
      return Math.max(0, paidOffNs - nowNs);
    }

    void add(long costNs, long nowNs) {
      paidOffNs = nowNs + owedNs(nowNs) + costNs;
    }
  }
}
