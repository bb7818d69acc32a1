package rsfr.files.internal.csv;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rsfr.files.internal.array.StoredArray;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Names;
import rsfr.files.internal.io.Numbers;
import rsfr.files.internal.io.Spool;

/**
 * A table as arrays. Each column is a vector, and columns whose names differ only in a number, or
 * that have no names, are a matrix.
 */
public final class CsvArrays {
  private final CsvHeader header;
  private final int width;
  private final boolean[] complex;

  /** A column that is not all numbers is a fault only once it is used. */
  private final Map<Integer, BadFileException> faults = new HashMap<>();

  private CsvArrays(CsvHeader header) {
    this.header = header;
    this.width = header.columns().size();
    this.complex = new boolean[width];
  }

  public static List<StoredArray> in(CsvHeader header) throws IOException {
    CsvArrays table = new CsvArrays(header);
    Spool cells = Spool.of(false, table::parse);
    List<StoredArray> arrays = new ArrayList<>();
    families(header)
        .forEach(
            (name, columns) -> {
              boolean remarks =
                  header.hasNames()
                      && !Names.isKnown(name)
                      && table.faults.keySet().containsAll(columns)
                      && columns.size() < header.columns().size()
                      && !header.isComplex(columns.get(0));
              if (!remarks) {
                arrays.add(table.array(name, columns, cells));
              }
            });
    return arrays;
  }

  /** Returns whether a row holds several gates, as it does under "I0,Q0,I1,Q1". */
  public static boolean isWide(CsvHeader header) {
    return families(header).entrySet().stream()
        .filter(family -> family.getValue().size() > 1)
        .anyMatch(f -> Names.isKnown(f.getKey()) || header.isComplex(f.getValue().get(0)));
  }

  private static Map<String, List<Integer>> families(CsvHeader header) {
    List<String> names = header.columns();
    Map<String, List<Integer>> byStem = new LinkedHashMap<>();
    for (int column = 0; column < names.size(); column++) {
      String stem = CsvHeader.stem(names.get(column));
      byStem.computeIfAbsent(stem.isEmpty() ? "columns" : stem, s -> new ArrayList<>()).add(column);
    }
    byStem
        .values()
        .forEach(c -> c.sort(Comparator.comparingInt(i -> CsvHeader.gateNumber(names.get(i)))));
    return byStem;
  }

  /** Writes two numbers for each cell. */
  private void parse(Spool.Sink sink) throws IOException {
    int time = header.column(Names.TIME);
    double[] cell = new double[2];
    try (CsvTable table = header.open()) {
      while (table.next()) {
        for (int column = 0; column < width; column++) {
          try {
            if (column == time) {
              cell[0] = table.time(column);
            } else if (!faults.containsKey(column)) {
              complex[column] |= table.complex(column, cell);
            }
          } catch (BadFileException fault) {
            faults.put(column, fault);
          }
          sink.add(cell[0]);
          sink.add(cell[1]);
        }
      }
    }
  }

  private StoredArray array(String name, List<Integer> columns, Spool cells) {
    long rows = cells.size() / (2L * width);
    int parts = columns.stream().anyMatch(column -> complex[column]) ? 2 : 1;
    int[] places =
        columns.stream().flatMapToInt(c -> IntStream.range(2 * c, 2 * c + parts)).toArray();
    StoredArray.Source source =
        () -> {
          for (int column : columns) {
            if (faults.containsKey(column)) {
              throw faults.get(column);
            }
          }
          return new Numbers() {
            private long read;

            @Override
            public double next() {
              long row = read / places.length;
              return cells.get(2 * row * width + places[(int) (read++ % places.length)]);
            }
          };
        };
    List<Long> shape = columns.size() == 1 ? List.of(rows) : List.of(rows, (long) columns.size());
    return new StoredArray(name.replace('/', ' '), shape, false, parts == 2, source);
  }
}
