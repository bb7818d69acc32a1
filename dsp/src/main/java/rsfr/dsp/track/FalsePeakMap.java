package rsfr.dsp.track;

import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;

/**
 * A clutter map: how densely false peaks fall at each range and velocity. It starts from what noise
 * gives, and rises where peaks keep coming that belong to no track, so that the remains of clutter
 * need more evidence to become one. Detections and faint peaks are counted apart.
 */
final class FalsePeakMap {
  private static final int GATES_PER_BIN = 16;
  private static final int CELLS_PER_BIN = 2;
  private static final int MAX_BINS_PER_AXIS = 128;
  private static final int MAX_GATE_BINS = 4096;

  /** The counts are halved whenever they cover this many CPIs. */
  private static final int MEMORY_CPIS = 512;

  /** So many peaks in a bin are put down to new targets. */
  private static final int NEW_TARGETS = 2;

  private final double nearM;
  private final double binM;
  private final double binMps;
  private final int rangeBins;
  private final int velocityBins;
  private final double gateArea;
  private final DetectorSettings settings;
  private final double gateBinM;
  private final float[] counts;

  /** For all velocities together, since one gate can give false peaks at any. */
  private final float[] gateCounts;

  private int cpis;

  FalsePeakMap(TrackScales scales, DetectorSettings settings) {
    RadarWaveform waveform = scales.waveform;
    double spacingM = waveform.gateSpacingM();
    this.settings = settings;
    rangeBins = bins((double) waveform.gateCount() / GATES_PER_BIN);
    velocityBins = bins(scales.spanMps / scales.cellMps / CELLS_PER_BIN);
    nearM = waveform.firstGateRangeM() - spacingM / 2;
    binM = waveform.gateCount() * spacingM / rangeBins;
    binMps = scales.spanMps / velocityBins;
    gateArea = (scales.foldM > 0 ? Math.min(spacingM, scales.foldM) : spacingM) * scales.spanMps;
    counts = new float[2 * rangeBins * velocityBins];
    int gateBins = Math.min(MAX_GATE_BINS, waveform.gateCount());
    gateBinM = waveform.gateCount() * spacingM / gateBins;
    gateCounts = new float[2 * gateBins];
  }

  void startCpi() {
    if (cpis == MEMORY_CPIS) {
      cpis /= 2;
      halve(counts);
      halve(gateCounts);
    }
    cpis++;
  }

  void count(Sighting unexplained) {
    counts[bin(unexplained)]++;
    gateCounts[gateBin(unexplained)]++;
  }

  /** Returns the false peaks like this one to expect in a CPI, for each metre and m/s. */
  double density(Sighting sighting) {
    double rate = sighting.faint ? settings.faintRate() : 0;
    double ofNoise = Math.max(rate, settings.falseAlarmRate()) / gateArea;
    double ofBin = (counts[bin(sighting)] - NEW_TARGETS) / (binM * binMps);
    double ofGate =
        (gateCounts[gateBin(sighting)] - NEW_TARGETS) / (gateBinM * binMps * velocityBins);
    return Math.max(ofNoise, Math.max(ofBin, ofGate) / cpis);
  }

  /** Returns how much rarer such a false peak is than the faint peaks of noise. */
  double rarity(Sighting sighting) {
    return Tracker.FAINT_RATE / gateArea / density(sighting);
  }

  private int bin(Sighting sighting) {
    int range = clamp((sighting.rangeM - nearM) / binM, rangeBins);
    int velocity = clamp(sighting.velocityMps / binMps + velocityBins / 2.0, velocityBins);
    return 2 * (range * velocityBins + velocity) + (sighting.faint ? 1 : 0);
  }

  private int gateBin(Sighting sighting) {
    int bin = clamp((sighting.gateRangeM - nearM) / gateBinM, gateCounts.length / 2);
    return 2 * bin + (sighting.faint ? 1 : 0);
  }

  private static void halve(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] /= 2;
    }
  }

  private static int bins(double wanted) {
    return (int) Math.min(MAX_BINS_PER_AXIS, Math.ceil(wanted));
  }

  private static int clamp(double place, int bins) {
    return (int) Math.max(0, Math.min(bins - 1, place));
  }
}
