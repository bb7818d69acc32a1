package rsfr.dsp.internal.picture;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import rsfr.dsp.Cpi;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.RadarWaveform;

/**
 * What a power map is computed on. It keeps the work bounded at any waveform: a long CPI gives only
 * its middle pulses, and a deep one only some of its gates.
 *
 * @param velocityCount an odd number, so that zero is among the velocities
 * @param firstCarrier the lowest that the pulses use
 * @param rangeBins the size of the transform across carriers, a power of two
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record MapGrid(
    int[] pulses,
    int velocityCount,
    double velocityStepMps,
    int firstCarrier,
    int rangeBins,
    int mostGates) {
  static final int MAX_COLUMNS = 512;

  private static final int MAX_VELOCITY_STEPS = 128;

  /** Multiply-adds and butterflies for one map. The reference waveform's 480 gates just fit. */
  private static final long WORK = 10_000_000;

  /** What a pulse or a butterfly costs beside its velocities, counted in velocities. */
  private static final int OVERHEAD = 12;

  static MapGrid of(Cpi cpi, DetectorSettings settings) {
    RadarWaveform waveform = cpi.waveform();
    int[] pulses = CpiExcerpt.pulsesOf(cpi);
    double speedMps = speedShownMps(waveform, settings);
    double cellsPerPulse = speedMps / waveform.unambiguousSpeedMps();
    int kept = (int) Math.min(pulses.length, MAX_VELOCITY_STEPS / cellsPerPulse);
    pulses = Arrays.copyOfRange(pulses, (pulses.length - kept) / 2, (pulses.length + kept) / 2);
    double cells = cellsPerPulse * waveform.pulsesPerCpi();
    int stepsEachWay = (int) Math.min(MAX_VELOCITY_STEPS / 2, Math.ceil(cells));

    IntSummaryStatistics carriers = Arrays.stream(pulses).map(cpi::carrier).summaryStatistics();
    int span = kept == 0 ? 1 : carriers.getMax() - carriers.getMin() + 1;
    int bins = 2 * Integer.highestOneBit(2 * span - 1);
    long butterflies = (long) bins / 2 * Integer.numberOfTrailingZeros(bins);
    long workPerGate = (kept + butterflies) * (2 * stepsEachWay + 1 + OVERHEAD);
    return new MapGrid(
        pulses,
        2 * stepsEachWay + 1,
        speedMps / Math.max(1, stepsEachWay),
        carriers.getMin(),
        bins,
        (int) Math.max(1, Math.min(MAX_COLUMNS, WORK / workPerGate)));
  }

  double velocityMps(int index) {
    return (index - (velocityCount - 1) / 2.0) * velocityStepMps;
  }

  /** The speeds that are searched, up to twice the unambiguous one. Beyond it the map repeats. */
  private static double speedShownMps(RadarWaveform waveform, DetectorSettings settings) {
    if (settings.staticScene()) {
      return 0;
    }
    double unambiguousMps = waveform.unambiguousSpeedMps();
    return settings.maxSpeedMps() > 0
        ? Math.min(settings.maxSpeedMps(), 2 * unambiguousMps)
        : unambiguousMps;
  }
}
