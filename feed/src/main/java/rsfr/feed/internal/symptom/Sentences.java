package rsfr.feed.internal.symptom;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Optional;

/** The wording that all symptoms share. */
final class Sentences {
  private Sentences() {}

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static Optional<String> say(String format, Object... values) {
    return Optional.of(String.format(Locale.ROOT, format, values));
  }

  /** Names a setting as a flag and as a field of the protocol. */
  static String setting(String field) {
    return "--%s (%s)".formatted(field.replace('_', '-'), field);
  }

  static String setting(String field, Object value) {
    return "--%s %s (%s)".formatted(field.replace('_', '-'), value, field);
  }

  /** Returns a number to three digits, at any scale. */
  static String rounded(double value) {
    return new BigDecimal(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
