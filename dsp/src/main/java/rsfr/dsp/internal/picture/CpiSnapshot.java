package rsfr.dsp.internal.picture;

import rsfr.dsp.Cpi;
import rsfr.dsp.DetectorSettings;

/**
 * What the pictures of one CPI need of it. Taking a snapshot only copies, so a worker can do that
 * and leave the arithmetic to another thread. Size and work are bounded at any waveform. Immutable.
 */
public final class CpiSnapshot {
  private static final int SAMPLES_FOR_CARRIERS = 1 << 16;

  private final MapGrid grid;
  private final CpiExcerpt forMap;
  private final CpiExcerpt forCarriers;

  public CpiSnapshot(Cpi cpi, DetectorSettings settings) {
    grid = MapGrid.of(cpi, settings);
    forMap = new CpiExcerpt(cpi, grid.pulses(), grid.mostGates());
    int[] pulses = CpiExcerpt.pulsesOf(cpi);
    boolean whole =
        pulses.length == grid.pulses().length && forMap.gateCount == cpi.waveform().gateCount();
    int gates = Math.max(1, SAMPLES_FOR_CARRIERS / Math.max(1, pulses.length));
    forCarriers = whole ? forMap : new CpiExcerpt(cpi, pulses, gates);
  }

  public PowerMap powerMap() {
    return PowerMap.of(forMap, grid);
  }

  public CarrierLevels carrierLevels() {
    return CarrierLevels.of(forCarriers);
  }
}
