package rsfr.feed.internal;

import rsfr.v1.Error;

/**
 * Pulses that count as missing because something is wrong with them.
 *
 * @param firstPulse the first of them, unsigned
 * @param span how many numbers lie from the first of them to the last
 * @param count how many they are
 * @param reason what is wrong with the first
 */
public record Rejection(long firstPulse, int span, int count, String reason) {
  static Rejection of(long firstPulse, int count, String reason) {
    return new Rejection(firstPulse, count, count, reason);
  }

  /** Returns this with one more, later, pulse. */
  Rejection plus(long pulse) {
    return new Rejection(firstPulse, (int) (pulse - firstPulse) + 1, count + 1, reason);
  }

  public String message() {
    String first = Long.toUnsignedString(firstPulse);
    if (span <= 1) {
      return "pulse %s was left out: %s".formatted(first, reason);
    }
    return "%spulses %s to %s were left out: %s"
        .formatted(
            count == span ? "" : count + " of ",
            first,
            Long.toUnsignedString(firstPulse + span - 1),
            reason);
  }

  public Error toWire() {
    return Error.newBuilder()
        .setCode(Error.Code.CODE_BAD_BATCH)
        .setMessage(message())
        .setFirstPulse(firstPulse)
        .setPulseCount(span)
        .build();
  }
}
