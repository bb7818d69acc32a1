package rsfr.files.internal.csv;

import static rsfr.files.internal.io.BadFileException.quote;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.Names;
import rsfr.files.internal.io.Text;

/**
 * Where in a CSV file the table with I and Q columns is, and how it is separated.
 *
 * @param linesAbove titles and header
 */
public record CsvLayout(ByteSource source, char delimiter, int linesAbove, List<String> columns) {
  /** The comma and the space come last, because numbers may hold them. */
  private static final List<Character> DELIMITERS = List.of('\t', ';', '|', ',', ' ');

  private static final int HEAD_CHARS = 1 << 16;
  private static final int HEAD_LINES = 200;

  /** Finds the table. Without a header, the number of columns picks from the usual ones. */
  public static CsvLayout find(ByteSource source, Map<Integer, List<String>> usualColumns)
      throws IOException {
    char[] head = new char[HEAD_CHARS];
    List<String> lines;
    try (Reader in = Text.open(source)) {
      lines = new String(head, 0, IOUtils.read(in, head)).lines().limit(HEAD_LINES).toList();
    }
    CsvLayout headed = underHeader(source, lines);
    return headed != null ? headed : withoutHeader(source, lines, usualColumns);
  }

  public int column(List<String> names) throws BadFileException {
    return Names.find(columns, names);
  }

  public CsvTable open() throws IOException {
    return new CsvTable(this);
  }

  /** A title may speak of I and Q too, so the header is the last such line above the numbers. */
  private static @Nullable CsvLayout underHeader(ByteSource source, List<String> lines) {
    CsvLayout found = null;
    for (int line = 0; line < lines.size(); line++) {
      if (found != null && isData(split(lines.get(line), found.delimiter()))) {
        break;
      }
      for (char delimiter : DELIMITERS) {
        List<String> cells = split(lines.get(line), delimiter);
        List<String> names = cells.stream().map(Names::bare).toList();
        if (names.stream().anyMatch(Names.I::contains)
            && names.stream().anyMatch(Names.Q::contains)) {
          found = new CsvLayout(source, delimiter, line + 1, cells);
          break;
        }
      }
    }
    return found;
  }

  private static CsvLayout withoutHeader(
      ByteSource source, List<String> lines, Map<Integer, List<String>> usualColumns)
      throws BadFileException {
    for (int line = 0; line < lines.size(); line++) {
      for (char delimiter : DELIMITERS) {
        List<String> cells = split(lines.get(line), delimiter);
        List<String> columns = usualColumns.get(cells.size());
        if (columns != null && isData(cells)) {
          requireNoOtherHeader(lines.subList(0, line), delimiter, cells.size());
          return new CsvLayout(source, delimiter, line, columns);
        }
      }
    }
    throw new BadFileException(
        "has no table of numbers under a header that names columns I and Q%s",
        lines.isEmpty() ? "" : "; it starts with " + quote(lines.get(0)));
  }

  private static void requireNoOtherHeader(List<String> above, char delimiter, int width)
      throws BadFileException {
    for (String line : above) {
      if (split(line, delimiter).stream().filter(cell -> !cell.isEmpty()).count() == width) {
        throw new BadFileException("the header %s lacks column I or column Q", quote(line));
      }
    }
  }

  private static boolean isData(List<String> cells) {
    return 2 * cells.stream().filter(CsvNumbers::isNumber).count() > cells.size();
  }

  /** NumPy puts a # before its header. */
  private static List<String> split(String line, char delimiter) {
    try (var parser = CSVParser.parse(line.replaceFirst("^# *", ""), CsvTable.format(delimiter))) {
      return parser.stream()
          .findFirst()
          .map(row -> CsvTable.cells(row, delimiter))
          .orElse(List.of());
    } catch (IOException | UncheckedIOException notCsv) {
      return List.of();
    }
  }
}
