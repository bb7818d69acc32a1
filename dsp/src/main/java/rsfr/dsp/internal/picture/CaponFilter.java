package rsfr.dsp.internal.picture;

import static rsfr.dsp.RadarWaveform.SPEED_OF_LIGHT_MPS;

import java.util.Arrays;
import java.util.List;
import rsfr.dsp.internal.picture.CpiExcerpt.Group;

/**
 * Capon's minimum-variance filter. For the echo {@code a} of each range and velocity it gives
 *
 * <pre>|aᴴ·R⁻¹·y|² / (aᴴ·R⁻¹·a)²</pre>
 *
 * <p>It passes that echo unchanged, and as little as it can of whatever else the zone holds. The
 * plain matched filter, which is the case {@code R = I}, would spread clutter over all velocities
 * through the hop code's sidelobes. {@code R} has one block for each group of pulses, so the filter
 * is a sum over each carrier's pulses and then a transform across the carriers. For one thread.
 */
final class CaponFilter {
  private final CpiExcerpt excerpt;
  private final MapGrid grid;
  private final RowFft fft;

  /** The conjugate of the echo's Doppler factor, by row and velocity. */
  private final float[][] dopplerRe;

  private final float[][] dopplerIm;

  /** By range bin and velocity. */
  private final float[][] re;

  private final float[][] im;

  /** {@code R⁻¹·y} for one group. */
  private final double[] whitenedRe = new double[CpiExcerpt.GROUP_PULSES];

  private final double[] whitenedIm = new double[CpiExcerpt.GROUP_PULSES];

  /** {@code aᴴ·R⁻¹·a} for each velocity. It does not depend on range. */
  private final double[] gain;

  private List<InverseCovariance> inverses = List.of();
  private double unit;

  CaponFilter(CpiExcerpt excerpt, MapGrid grid) {
    this.excerpt = excerpt;
    this.grid = grid;
    int velocities = grid.velocityCount();
    fft = new RowFft(grid.rangeBins());
    re = new float[grid.rangeBins()][velocities];
    im = new float[grid.rangeBins()][velocities];
    gain = new double[velocities];
    dopplerRe = new float[excerpt.rows.length][velocities];
    dopplerIm = new float[excerpt.rows.length][velocities];
    for (Group group : excerpt.groups) {
      double radPerM =
          4 * Math.PI * excerpt.waveform.carrierHz(group.carrier()) / SPEED_OF_LIGHT_MPS;
      for (int row = group.firstRow(); row < group.firstRow() + group.size(); row++) {
        for (int v = 0; v < velocities; v++) {
          double phaseRad = radPerM * grid.velocityMps(v) * excerpt.timesS[row];
          dopplerRe[row][v] = (float) Math.cos(phaseRad);
          dopplerIm[row][v] = (float) Math.sin(phaseRad);
        }
      }
    }
  }

  /** Learns a zone's covariance. With one velocity or few gates, it stays the matched filter. */
  void adaptTo(Zone zone) {
    boolean adapts = grid.velocityCount() > 1 && zone.isEnoughToLearn();
    inverses =
        excerpt.groups.stream()
            .map(
                group ->
                    adapts
                        ? InverseCovariance.of(excerpt, group, zone)
                        : InverseCovariance.identity(group.size()))
            .toList();
    Arrays.fill(gain, 0);
    double weight = 0;
    double loudest = 0;
    for (int i = 0; i < inverses.size(); i++) {
      Group group = excerpt.groups.get(i);
      addGain(group, inverses.get(i));
      weight += inverses.get(i).trace();
      loudest = Math.max(loudest, excerpt.meanPower(group, zone));
    }
    // The sums are floats, so they are brought near 1 whatever the samples' unit.
    unit = weight * Math.sqrt(loudest);
  }

  /** Returns {@code yᴴ·R⁻¹·y}: how much a gate holds, once the zone's clutter is discounted. */
  double whitenedPower(int gate) {
    double power = 0;
    for (int g = 0; g < inverses.size(); g++) {
      Group group = excerpt.groups.get(g);
      whiten(group, inverses.get(g), gate);
      for (int i = 0; i < group.size(); i++) {
        float[] y = excerpt.rows[group.firstRow() + i];
        power += y[2 * gate] * whitenedRe[i] + y[2 * gate + 1] * whitenedIm[i];
      }
    }
    return power;
  }

  /** Filters one gate of the zone. */
  void apply(int gate) {
    for (int bin = 0; bin < re.length; bin++) {
      Arrays.fill(re[bin], 0);
      Arrays.fill(im[bin], 0);
    }
    if (unit > 0) {
      for (int i = 0; i < inverses.size(); i++) {
        addGroup(excerpt.groups.get(i), inverses.get(i), gate);
      }
      fft.transform(re, im);
    }
  }

  /** Returns, for each velocity, the highest power in some range bins. They wrap round. */
  double[] peakPower(long firstBin, int binCount) {
    float[] peak = new float[gain.length];
    for (int i = 0; i < binCount; i++) {
      int bin = Math.floorMod(firstBin + i, re.length);
      raise(peak, re[bin], im[bin]);
    }
    double[] power = new double[gain.length];
    for (int v = 0; v < power.length; v++) {
      double scale = gain[v] > 0 ? unit / gain[v] : 0;
      power[v] = peak[v] * scale * scale;
    }
    return power;
  }

  private void addGain(Group group, InverseCovariance inverse) {
    for (int i = 0; i < group.size(); i++) {
      for (int k = 0; k <= i; k++) {
        float[] iRe = dopplerRe[group.firstRow() + i];
        float[] iIm = dopplerIm[group.firstRow() + i];
        float[] kRe = dopplerRe[group.firstRow() + k];
        float[] kIm = dopplerIm[group.firstRow() + k];
        int mirrored = k == i ? 1 : 2;
        for (int v = 0; v < gain.length; v++) {
          double lagRe = (double) iRe[v] * kRe[v] + (double) iIm[v] * kIm[v];
          double lagIm = (double) iIm[v] * kRe[v] - (double) iRe[v] * kIm[v];
          gain[v] += mirrored * (inverse.re[i][k] * lagRe - inverse.im[i][k] * lagIm);
        }
      }
    }
  }

  private void addGroup(Group group, InverseCovariance inverse, int gate) {
    int bin = fft.rowOfInput(group.carrier() - grid.firstCarrier());
    whiten(group, inverse, gate);
    for (int i = 0; i < group.size(); i++) {
      int row = group.firstRow() + i;
      float zRe = (float) (whitenedRe[i] / unit);
      float zIm = (float) (whitenedIm[i] / unit);
      addProduct(zRe, zIm, dopplerRe[row], dopplerIm[row], re[bin], im[bin]);
    }
  }

  private void whiten(Group group, InverseCovariance inverse, int gate) {
    for (int i = 0; i < group.size(); i++) {
      double zRe = 0;
      double zIm = 0;
      for (int k = 0; k < group.size(); k++) {
        float[] y = excerpt.rows[group.firstRow() + k];
        zRe += inverse.re[i][k] * y[2 * gate] - inverse.im[i][k] * y[2 * gate + 1];
        zIm += inverse.re[i][k] * y[2 * gate + 1] + inverse.im[i][k] * y[2 * gate];
      }
      whitenedRe[i] = zRe;
      whitenedIm[i] = zIm;
    }
  }

  private static void addProduct(
      float zRe, float zIm, float[] aRe, float[] aIm, float[] sumRe, float[] sumIm) {
    for (int v = 0; v < sumRe.length; v++) {
      float productRe = zRe * aRe[v] - zIm * aIm[v];
      float productIm = zRe * aIm[v] + zIm * aRe[v];
      sumRe[v] += productRe;
      sumIm[v] += productIm;
    }
  }

  private static void raise(float[] peak, float[] re, float[] im) {
    for (int v = 0; v < peak.length; v++) {
      peak[v] = Math.max(peak[v], re[v] * re[v] + im[v] * im[v]);
    }
  }
}
