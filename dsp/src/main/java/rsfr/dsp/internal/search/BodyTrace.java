package rsfr.dsp.internal.search;

/**
 * Chooses the peaks of a body's range profile to report. The body has been detected as a whole, so
 * they need only be likelier body than noise.
 */
final class BodyTrace {
  /**
   * The power of the errors that a calibration leaves on each carrier, relative to the echo: 0.5 dB
   * and 5°. Peaks that such errors could make are not reported, which limits a dense profile on 16
   * carriers to 22 dB below its whole energy.
   */
  private static final double CARRIER_ERROR_POWER = 0.011;

  /** Noise, or those errors, put a lone peak into one profile in {@code e} to this power. */
  private static final double LONE_PEAK_EVIDENCE = 6.4;

  /** Two unresolved scatterers leave sidelobes of about the floor, so a lone peak needs more. */
  private static final double LONE_FLOOR_RATIO = 2;

  /** A peak that continues the body needs this power over the noise. Lower adds length. */
  private static final double JOINED_PEAK_LEVEL = 5;

  private static final double JOINED_CELLS = 1.7;

  private final boolean[] kept = new boolean[RangeProfile.MAX_PEAKS];

  /** Returns the energy that errors between the carriers can give to one peak of a profile. */
  static double errorFloor(RangeProfile profile) {
    return loneLevel(profile)
        * CARRIER_ERROR_POWER
        * profile.total
        / Math.max(1, profile.dimensions);
  }

  private static double loneLevel(RangeProfile profile) {
    return Math.log(Math.max(1, profile.dimensions)) + LONE_PEAK_EVIDENCE;
  }

  /** Takes the peaks out of a newly loaded profile. The strongest is always kept. */
  void trace(RangeProfile profile, double noisePower, double reachCells) {
    double floor = errorFloor(profile);
    double least = 0;
    while (profile.addPeak(least, reachCells)) {
      least = JOINED_PEAK_LEVEL * noisePower + floor;
    }
    profile.relax();
    for (int peak = 0; peak < profile.count; peak++) {
      kept[peak] = peak == 0 || profile.energy(peak) >= loneLevel(profile) * noisePower + LONE_FLOOR_RATIO * floor;
    }
    for (boolean grew = true; grew; ) {
      grew = false;
      for (int peak = 0; peak < profile.count; peak++) {
        if (!kept[peak] && joinsKeptPeak(profile, peak)) {
          kept[peak] = true;
          grew = true;
        }
      }
    }
  }

  boolean keeps(int peak) {
    return kept[peak];
  }

  private boolean joinsKeptPeak(RangeProfile profile, int peak) {
    for (int other = 0; other < profile.count; other++) {
      if (kept[other]
          && profile.apart(profile.ranges[peak], profile.ranges[other]) < JOINED_CELLS) {
        return true;
      }
    }
    return false;
  }
}
