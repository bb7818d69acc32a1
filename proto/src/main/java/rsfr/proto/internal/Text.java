package rsfr.proto.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Locale;

/** Text from and for people. */
public final class Text {
  // Persian, Indic scripts and emoji are spelled with these two.
  private static final int ZERO_WIDTH_NON_JOINER = 0x200C;
  private static final int ZERO_WIDTH_JOINER = 0x200D;

  private Text() {}

  /** Decodes text as editors save it: UTF-16 with its byte-order mark, UTF-8, or Windows-1252. */
  public static String decode(byte[] bytes) throws CharacterCodingException {
    // Either byte-order mark of UTF-16 starts with a byte that UTF-8 never uses.
    boolean wide = bytes.length > 0 && (bytes[0] == (byte) 0xFE || bytes[0] == (byte) 0xFF);
    String text;
    try {
      text = (wide ? UTF_16 : UTF_8).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUnicode) {
      if (wide) {
        throw notUnicode;
      }
      text = Charset.forName("windows-1252").newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** Returns whether a character shows as itself, and cannot steer a terminal or forge a line. */
  public static boolean isPrintable(int codePoint) {
    if (codePoint == ZERO_WIDTH_NON_JOINER || codePoint == ZERO_WIDTH_JOINER) {
      return true;
    }
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> true;
    };
  }

  /** Replaces each character that is not printable with its code, as in {@code <U+000A>}. */
  public static String printable(String text) {
    var out = new StringBuilder();
    text.codePoints()
        .forEach(c -> out.append(isPrintable(c) ? Character.toString(c) : "<U+%04X>".formatted(c)));
    return out.toString();
  }

  /** Turns {@code CAUSE_PULSES_MISSING} into {@code pulses_missing}. */
  public static String label(Enum<?> value) {
    return value.name().substring(value.name().indexOf('_') + 1).toLowerCase(Locale.ROOT);
  }

  /** Returns the message of the innermost cause that has one, printable. */
  public static String reason(Throwable failure) {
    String reason = failure.getClass().getSimpleName();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String message = cause.getMessage();
      reason = message == null ? reason : message;
    }
    return printable(reason);
  }
}
