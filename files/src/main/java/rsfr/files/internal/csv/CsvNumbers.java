package rsfr.files.internal.csv;

import java.math.BigDecimal;
import java.util.BitSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses the numbers of one CSV file, with either decimal mark. The first number that shows the
 * mark fixes it, so that "1.234" is never read in two ways.
 */
public final class CsvNumbers {
  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(?=[.,]?\\d)\\d*+([.,])?+\\d*+(?:[eE][+-]?\\d++)?");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([.,' ])\\d{3}(?:\\1\\d{3}){0,6}(?:(?!\\1)([.,])\\d*+)?");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)[+-]?(nan|inf|infinity)");
  private static final String UNSIGNED = "(?:[\\d.,]++(?:e[+-]?\\d++)?+|nan|inf)";
  private static final Pattern COMPLEX =
      Pattern.compile("(?i)\\(?([+-]?" + UNSIGNED + "(?=[+-]))?+(\\+?-?" + UNSIGNED + ")[ij]\\)?");
  private static final Pattern ODD_SPACE = Pattern.compile("[\\h\\x{200B}\\x{FEFF}]");
  private static final char UNKNOWN = 0;

  private final boolean commaSeparated;
  private final BitSet columnsWithoutMark = new BitSet();

  /** For each column, its first number whose mark could also separate thousands. */
  private final Map<Integer, String> doubtful = new TreeMap<>();

  private char decimalMark = UNKNOWN;
  private boolean markIsCertain;

  public CsvNumbers(boolean commaSeparated) {
    this.commaSeparated = commaSeparated;
  }

  /** Returns a cell without the spaces, quotes and typography that a number may have around it. */
  static String clean(String cell) {
    if (cell.chars().allMatch(c -> c > '"' && c < 0x7F)) {
      return cell;
    }
    return ODD_SPACE.matcher(cell).replaceAll(" ").replace('\u2212', '-').replace("\"", "").strip();
  }

  static boolean isNumber(String cell) {
    return PLAIN.matcher(cell).matches()
        || GROUPED.matcher(cell).matches()
        || NOT_FINITE.matcher(cell).matches()
        || isComplex(cell);
  }

  static boolean isComplex(String cell) {
    return complexParts(cell) != null;
  }

  /** Splits "(1+2j)", "1 - 2i" or "2j" into the real and the imaginary part, or returns null. */
  static String @Nullable [] complexParts(String cell) {
    char last = cell.isEmpty() ? ' ' : cell.charAt(cell.length() - 1);
    Matcher parts = "ijIJ)".indexOf(last) < 0 ? null : COMPLEX.matcher(cell.replace(" ", ""));
    if (parts == null || !parts.matches()) {
      return null;
    }
    String real = Objects.requireNonNullElse(parts.group(1), "0");
    return new String[] {real, parts.group(2).replace("+-", "-")};
  }

  /** Returns the value of a number's last written digit, such as 1e8 for "2.41E+10". */
  static double lastDigit(String cell) {
    try {
      return Math.pow(10, -new BigDecimal(cell.replace(',', '.')).scale());
    } catch (NumberFormatException grouped) {
      return 0;
    }
  }

  /**
   * Parses a clean cell.
   *
   * @throws NumberFormatException with the end of a sentence that says why it cannot be read
   */
  public double parse(String cell, int column) {
    Matcher plain = PLAIN.matcher(cell);
    if (plain.matches()) {
      if (plain.group(1) != null) {
        char mark = plain.group(1).charAt(0);
        if (mark == ',' && commaSeparated && decimalMark == UNKNOWN && isGrouped(cell)) {
          throw new NumberFormatException("could have a decimal comma or a thousands separator");
        }
        requireDecimalMark(mark);
        markIsCertain = markIsCertain || commaSeparated || !isGrouped(cell);
        doubtful.putIfAbsent(column, cell);
      } else {
        columnsWithoutMark.set(column);
      }
      return Double.parseDouble(cell.replace(',', '.'));
    }
    Matcher grouped = GROUPED.matcher(cell);
    if (grouped.matches()) {
      String separator = grouped.group(1);
      if (grouped.group(2) != null) {
        requireDecimalMark(grouped.group(2).charAt(0));
      } else if (separator.equals(".") || separator.equals(",")) {
        requireDecimalMark(separator.equals(".") ? ',' : '.');
      }
      markIsCertain |= grouped.group(2) != null || separator.equals(".") || separator.equals(",");
      return Double.parseDouble(cell.replace(separator, "").replace(',', '.'));
    } else if (NOT_FINITE.matcher(cell).matches()) {
      return Double.NaN;
    }
    throw new NumberFormatException("is not a number");
  }

  /**
   * Returns a number that was read as a fraction and is more likely thousands: no number so far
   * proves the mark, and its column holds both the likes of "1,234" and the likes of "970".
   */
  Optional<String> likelyThousands() {
    return doubtful.entrySet().stream()
        .filter(first -> !markIsCertain && columnsWithoutMark.get(first.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  private static boolean isGrouped(String cell) {
    return GROUPED.matcher(cell).matches();
  }

  private void requireDecimalMark(char mark) {
    if (decimalMark != UNKNOWN && decimalMark != mark) {
      throw new NumberFormatException(
          "does not fit the decimal mark '%c' of earlier numbers; save without thousands separators"
              .formatted(decimalMark));
    }
    decimalMark = mark;
  }
}
