package rsfr.files.internal.format;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import rsfr.files.internal.csv.CsvHeader;
import rsfr.files.internal.csv.CsvTable;
import rsfr.files.internal.io.BadFileException;

/**
 * Columns of a table that show lost pulses, though their names do not say so.
 *
 * @param counter a column that counts the pulses and skips some, or -1
 * @param time a column that rises like a clock and has gaps, or -1
 */
record UnnamedColumns(int counter, int time) {
  /** Reads the table once more, unless every column is in use. */
  static UnnamedColumns find(CsvHeader header, Set<Integer> used, int pulseColumn, int gates)
      throws IOException {
    Map<Integer, Progression> columns = new TreeMap<>();
    for (int column = 0; column < header.columns().size(); column++) {
      if (!used.contains(column)) {
        columns.put(column, new Progression());
      }
    }
    Progression pulses = new Progression();
    if (!columns.isEmpty()) {
      try (CsvTable table = header.open()) {
        for (long row = 0; table.next(); row++) {
          if (row % gates == 0) {
            for (Map.Entry<Integer, Progression> column : columns.entrySet()) {
              column.getValue().add(numberOrNan(table, column.getKey()));
            }
            pulses.add(pulseColumn < 0 ? (double) row / gates : table.number(pulseColumn));
          }
        }
      }
    }
    int counter = pulses.isConsecutive() ? first(columns, Progression::skipsNumbers) : -1;
    boolean wantsTime = pulses.isConsecutive() && counter < 0;
    return new UnnamedColumns(counter, wantsTime ? first(columns, Progression::skipsTime) : -1);
  }

  private static double numberOrNan(CsvTable table, int column) {
    try {
      return table.time(column);
    } catch (BadFileException notOurs) {
      return Double.NaN;
    }
  }

  private static int first(Map<Integer, Progression> columns, Predicate<Progression> test) {
    return columns.entrySet().stream()
        .filter(column -> test.test(column.getValue()))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(-1);
  }
}
