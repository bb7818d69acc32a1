package rsfr.dsp.internal.search;

/**
 * The point scatterers of one gate while they are being fitted. Positions are in resolution cells.
 */
public final class Scatterers {
  /** Each has four real unknowns, in this order, here and in the normal equations. */
  static final int UNKNOWNS = 4;

  static final int RE = 0;
  static final int IM = 1;
  public static final int RANGE = 2;
  public static final int VELOCITY = 3;

  private static final int MAX_COUNT = 48;
  private static final double SAME_PLACE_CELLS = 0.4;

  private final double[] values;
  private final int carrierCount;
  private int count;

  Scatterers(int carrierCount, int pulseCount) {
    this.carrierCount = carrierCount;
    values = new double[UNKNOWNS * capacityFor(pulseCount)];
  }

  /** Returns how many of these dimensions no model may use, so that the noise can be measured. */
  public static int keptForNoise(int dimensions) {
    return Math.max(2, dimensions / 5);
  }

  /** Each scatterer uses two complex dimensions, and some must stay to measure the noise. */
  static int capacityFor(int dimensions) {
    return Math.max(0, Math.min(MAX_COUNT, (dimensions - keptForNoise(dimensions)) / 2));
  }

  public int count() {
    return count;
  }

  public double get(int index, int unknown) {
    return values[UNKNOWNS * index + unknown];
  }

  void move(int index, int unknown, double change) {
    values[UNKNOWNS * index + unknown] += change;
  }

  void setAmplitude(int index, double re, double im) {
    values[UNKNOWNS * index + RE] = re;
    values[UNKNOWNS * index + IM] = im;
  }

  double power(int index) {
    return get(index, RE) * get(index, RE) + get(index, IM) * get(index, IM);
  }

  void clear() {
    count = 0;
  }

  /** Adds a scatterer of zero amplitude. */
  void add(double range, double velocity) {
    int at = UNKNOWNS * count++;
    values[at + RE] = 0;
    values[at + IM] = 0;
    values[at + RANGE] = range;
    values[at + VELOCITY] = velocity;
  }

  /** Adds a scatterer and returns true, unless one is already there. */
  public boolean addIfNew(double range, double velocity) {
    boolean isNew = indexNear(range, velocity, SAME_PLACE_CELLS, count) < 0;
    if (isNew) {
      add(range, velocity);
    }
    return isNew;
  }

  /** Removes a scatterer; those after it move up. */
  void remove(int index) {
    count--;
    System.arraycopy(
        values, UNKNOWNS * (index + 1), values, UNKNOWNS * index, UNKNOWNS * (count - index));
  }

  void copyFrom(Scatterers other) {
    count = other.count;
    System.arraycopy(other.values, 0, values, 0, UNKNOWNS * count);
  }

  /** Returns the first scatterer below {@code end} within a radius of this position, or −1. */
  int indexNear(double range, double velocity, double radius, int end) {
    for (int i = 0; i < end; i++) {
      double apartInVelocity = get(i, VELOCITY) - velocity;
      if (Math.abs(apartInVelocity) < radius) {
        double apartInRange = Circle.wrap(get(i, RANGE) - range, carrierCount);
        if (apartInRange * apartInRange + apartInVelocity * apartInVelocity < radius * radius) {
          return i;
        }
      }
    }
    return -1;
  }
}
