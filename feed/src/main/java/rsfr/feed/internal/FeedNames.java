package rsfr.feed.internal;

import java.nio.charset.StandardCharsets;
import rsfr.proto.internal.Text;

/** The rule for feed names, which makes them safe to log and to print. */
public final class FeedNames {
  private static final int MAX_BYTES = 128;

  private FeedNames() {}

  /** Returns the name, or throws {@link IllegalArgumentException}. */
  public static String require(String name) {
    int bytes = name.getBytes(StandardCharsets.UTF_8).length;
    if (bytes < 1 || bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "feed must be a name of 1 to %d bytes, but has %d".formatted(MAX_BYTES, bytes));
    }
    if (!name.codePoints().allMatch(Text::isPrintable)) {
      throw new IllegalArgumentException(
          "feed must hold only printable characters, but is " + Text.printable(name));
    }
    return name;
  }
}
