package rsfr.models.internal.evaluation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A Markdown table that lines up in a terminal too: names on the left, then numbers. */
final class MarkdownTable {
  private final List<String[]> rows = new ArrayList<>();
  private final int[] widths;

  MarkdownTable(String... headings) {
    widths = new int[headings.length];
    add(headings);
  }

  static String cell(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  void add(String... cells) {
    rows.add(cells);
    for (int i = 0; i < widths.length; i++) {
      widths[i] = Math.max(widths[i], cells[i].length());
    }
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < rows.size(); row++) {
      for (int i = 0; i < widths.length; i++) {
        String cell = rows.get(row)[i];
        String padding = " ".repeat(widths[i] - cell.length());
        text.append("| ").append(i == 0 ? cell + padding : padding + cell).append(' ');
      }
      text.append("|\n");
      if (row == 0) {
        for (int i = 0; i < widths.length; i++) {
          text.append('|').append("-".repeat(widths[i] + 1)).append(i == 0 ? '-' : ':');
        }
        text.append("|\n");
      }
    }
    return text.toString();
  }
}
