package rsfr.dsp.internal.picture;

import java.util.Arrays;
import java.util.List;
import rsfr.dsp.internal.picture.CpiExcerpt.Group;

/**
 * Each carrier's power in one sample, in decibels over a sample of magnitude 1. A carrier that has
 * no pulse, or only zeros, has NaN.
 *
 * @param totalDb everything that the carrier received
 * @param noiseDb the part that changes from pulse to pulse: noise and jamming, without clutter and
 *     echoes. It is NaN throughout where too few gates are there to tell them apart.
 */
@SuppressWarnings("ArrayRecordComponent") // Made for one reader, and never compared.
public record CarrierLevels(float[] totalDb, float[] noiseDb) {
  static CarrierLevels of(CpiExcerpt excerpt) {
    int carriers = excerpt.waveform.carrierCount();
    double[] total = new double[carriers];
    double[] noise = new double[carriers];
    int[] pulses = new int[carriers];
    List<Zone> zones = Zone.covering(excerpt.gateCount);
    Zone all = Zone.of(0, excerpt.gateCount);
    for (Group group : excerpt.groups) {
      pulses[group.carrier()] += group.size();
      total[group.carrier()] += group.size() * excerpt.meanPower(group, all);
      if (all.isEnoughToLearn()) {
        double[] byZone = zones.stream().mapToDouble(zone -> noise(excerpt, group, zone)).toArray();
        Arrays.sort(byZone);
        noise[group.carrier()] += group.size() * byZone[(byZone.length - 1) / 2];
      }
    }
    return new CarrierLevels(meanDb(total, pulses), meanDb(noise, pulses));
  }

  /**
   * Returns {@code tr(R⁻¹) / tr(R⁻²)}, a mean of the eigenvalues in which clutter's few large ones
   * have no weight. For {@code n} pulses and {@code K} gates it is {@code ((K − n)/K)²} too low.
   */
  private static double noise(CpiExcerpt excerpt, Group group, Zone zone) {
    InverseCovariance inverse = InverseCovariance.of(excerpt, group, zone);
    double shortfall = (double) (zone.size() - group.size()) / zone.size();
    return inverse.trace() > 0
        ? inverse.trace() / inverse.traceOfSquare() / (shortfall * shortfall)
        : 0;
  }

  private static float[] meanDb(double[] sums, int[] counts) {
    float[] db = new float[sums.length];
    for (int i = 0; i < db.length; i++) {
      db[i] = sums[i] > 0 ? (float) (10 * Math.log10(sums[i] / counts[i])) : Float.NaN;
    }
    return db;
  }
}
