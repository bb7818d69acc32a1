package rsfr.feed.internal;

/** A request that makes sense, but asks for more than a stated limit allows. */
public final class LimitException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public LimitException(String message) {
    super(message);
  }

  public static void requireAtMost(String field, long value, long most) {
    if (value > most) {
      throw new LimitException("%s must be at most %d, but is %d".formatted(field, most, value));
    }
  }
}
