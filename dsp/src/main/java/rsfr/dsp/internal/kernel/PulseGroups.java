package rsfr.dsp.internal.kernel;

/**
 * The runs of slots within which the disturbance may be correlated: the pulses of one carrier, cut
 * into even parts where they are too many to learn together. Reusable.
 */
public final class PulseGroups {
  private final int maxSize;
  private final int[] starts;
  private int count;
  private int largest;

  public PulseGroups(int pulseCount, int maxSize) {
    this.maxSize = Math.min(maxSize, pulseCount);
    starts = new int[pulseCount + 1];
  }

  public void load(Aperture aperture) {
    count = 0;
    largest = 0;
    for (int carrier = 0; carrier < aperture.carrierCount(); carrier++) {
      int pulses = aperture.pulsesOn(carrier);
      int parts = (pulses + maxSize - 1) / maxSize;
      for (int part = 0; part < parts; part++) {
        starts[count++] = aperture.firstSlot(carrier) + part * pulses / parts;
        largest = Math.max(largest, (pulses + parts - 1) / parts);
      }
    }
    starts[count] = aperture.slotCount();
  }

  public int count() {
    return count;
  }

  /** Returns a group's first slot, or for {@link #count} the number of slots. */
  public int start(int group) {
    return starts[group];
  }

  public int size(int group) {
    return starts[group + 1] - starts[group];
  }

  /** Returns the size of this CPI's largest group. */
  public int largest() {
    return largest;
  }

  /** Returns the size that no group of any CPI exceeds. */
  public int maxSize() {
    return maxSize;
  }

  int pulseCount() {
    return starts.length - 1;
  }
}
