package rsfr.dsp.internal.kernel;

/** A complex matrix on the slots that is block-diagonal by {@link PulseGroups}. Reusable. */
public final class GroupMatrix {
  final PulseGroups groups;
  public final float[] re;
  public final float[] im;

  public GroupMatrix(PulseGroups groups) {
    this.groups = groups;
    re = new float[groups.pulseCount() * groups.maxSize()];
    im = new float[re.length];
  }

  /** Returns the index of an element, whose column counts from the start of the row's group. */
  public int at(int row, int columnInGroup) {
    return row * groups.maxSize() + columnInGroup;
  }
}
