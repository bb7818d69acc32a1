package rsfr.dsp.internal.picture;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Neighbouring gates, in order, that are taken to share their clutter.
 *
 * @param weights how much each counts in the covariance
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Zone(int[] gates, double[] weights) {
  /** More gates give a steadier covariance, and fewer follow the edge of a shower. */
  private static final int GATES = 32;

  /** Twice the pulses of the largest group: below it, a covariance costs more than 3 dB. */
  private static final int LEAST_GATES_TO_LEARN = 12;

  /** A gate with more power than this, over the median gate's, holds something of its own. */
  private static final double MOST_ORDINARY_POWER = 1.5;

  /**
   * A filter suppresses what is in its covariance, a target too, and the more the stronger it is.
   * So a gate counts with at most this many times the whole zone's ordinary power.
   */
  private static final double MOST_POWER_OVER_ZONE = 3;

  private Zone(int[] gates) {
    this(gates, Arrays.stream(gates).mapToDouble(gate -> 1).toArray());
  }

  static Zone of(int first, int end) {
    return new Zone(IntStream.range(first, end).toArray());
  }

  static List<Zone> covering(int gateCount) {
    int count = Math.max(1, gateCount / GATES);
    return IntStream.range(0, count)
        .mapToObj(i -> of(i * gateCount / count, (i + 1) * gateCount / count))
        .toList();
  }

  int size() {
    return gates.length;
  }

  boolean isEnoughToLearn() {
    return size() >= LEAST_GATES_TO_LEARN;
  }

  boolean holds(int gate) {
    return Arrays.binarySearch(gates, gate) >= 0;
  }

  /** Returns the gates of ordinary power, or all of them if those are too few to learn from. */
  Zone ordinary(IntToDoubleFunction powerOfGate) {
    double[] power = Arrays.stream(gates).mapToDouble(powerOfGate).toArray();
    double most = MOST_ORDINARY_POWER * median(power);
    var ordinary =
        new Zone(
            IntStream.range(0, size()).filter(i -> power[i] <= most).map(i -> gates[i]).toArray());
    return ordinary.isEnoughToLearn() ? ordinary : this;
  }

  /** Returns these gates, with less weight for any that would outweigh all the others. */
  Zone capped(IntToDoubleFunction powerOfGate) {
    double[] power = Arrays.stream(gates).mapToDouble(powerOfGate).toArray();
    double most = MOST_POWER_OVER_ZONE * size() * median(power);
    return new Zone(
        gates, Arrays.stream(power).map(p -> most > 0 && p > most ? most / p : 1).toArray());
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
