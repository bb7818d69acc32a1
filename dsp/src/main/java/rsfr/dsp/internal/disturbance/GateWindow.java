package rsfr.dsp.internal.disturbance;

import java.util.Arrays;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.kernel.Aperture;
import rsfr.dsp.internal.kernel.PulseGroups;
import rsfr.dsp.internal.kernel.Tile;
import rsfr.dsp.internal.kernel.TileKernel;

/** Consecutive gates of a CPI, one in each lane, with static echoes removed if that is asked. */
final class GateWindow {
  /** Between these gate energies, products of four samples stay within single precision. */
  private static final float LEAST_ENERGY = 1e-6f;

  private static final float MOST_ENERGY = 1e13f;

  private final TileKernel kernel;
  private final float[] rawEnergies;

  final float[] ones;
  final Tile tile;
  final PulseGroups groups;

  /** Zero for a gate that holds nothing, and for padding. */
  final float[] energies;

  Aperture aperture = new Aperture(1, 1, false);
  int count;

  /** The power of two by which the samples were multiplied. */
  double scale;

  GateWindow(TileKernel kernel, int pulseCount, int maxGates, int maxGroupSize) {
    this.kernel = kernel;
    tile = new Tile(pulseCount, maxGates);
    groups = new PulseGroups(pulseCount, maxGroupSize);
    energies = new float[tile.width];
    rawEnergies = new float[tile.width];
    ones = new float[pulseCount];
    Arrays.fill(ones, 1);
  }

  void load(Cpi cpi, Aperture aperture, int firstGate, int count) {
    this.aperture = aperture;
    this.count = count;
    groups.load(aperture);
    scale = 1;
    for (int slot = 0; slot < aperture.slotCount(); slot++) {
      kernel.deinterleave(cpi.samples(aperture.pulseAt(slot)), 2 * firstGate, count, tile, slot);
    }
    kernel.sumPowers(tile, 0, aperture.slotCount(), ones, rawEnergies, 0);
    float most = 0;
    for (float energy : rawEnergies) {
      most = energy > most ? energy : most;
    }
    if (most < LEAST_ENERGY || most > MOST_ENERGY) {
      rescale();
    }
    if (!aperture.removesStatic()) {
      System.arraycopy(rawEnergies, 0, energies, 0, energies.length);
      return;
    }
    aperture.project(kernel, tile);
    kernel.sumPowers(tile, 0, aperture.slotCount(), ones, energies, 0);
    for (int lane = 0; lane < count; lane++) {
      boolean onlyRounding = energies[lane] <= Disturbance.DYNAMIC_RANGE * rawEnergies[lane];
      energies[lane] = onlyRounding ? 0 : energies[lane];
    }
  }

  /** Returns how many of a group's directions hold anything after static echoes are removed. */
  double rank(int group) {
    double removed = aperture.removesStatic() ? shareOfCarrier(group) : 0;
    return groups.size(group) - removed;
  }

  /** Returns 1 unless the group's carrier was cut into several. */
  double shareOfCarrier(int group) {
    return (double) groups.size(group) / aperture.pulsesOn(aperture.carrierAt(groups.start(group)));
  }

  private void rescale() {
    int end = tile.rowAt(aperture.slotCount());
    float largest = 0;
    for (int i = 0; i < end; i++) {
      largest = Math.max(largest, Math.abs(tile.values[i]));
    }
    scale = largest == 0 ? 1 : Math.scalb(1.0, -Math.getExponent((double) largest));
    for (int i = 0; i < end; i++) {
      tile.values[i] = (float) (scale * tile.values[i]);
    }
    kernel.sumPowers(tile, 0, aperture.slotCount(), ones, rawEnergies, 0);
  }
}
