package rsfr.cli.output;

import java.io.PrintWriter;

/** The values of {@code --format}. */
public enum ReportFormat {
  TABLE,
  JSONL,
  CSV;

  /**
   * Returns a printer, which has printed its header if it has one.
   *
   * @param tracks whether it prints tracks in place of scatterers
   */
  public ReportPrinter printer(PrintWriter out, boolean tracks) {
    Layout layout =
        switch (this) {
          case TABLE -> tracks ? new TrackTable() : new ScattererTable();
          case JSONL -> new JsonLinesLayout(tracks);
          case CSV -> new CsvLayout(tracks);
        };
    return new ReportPrinter(layout, out);
  }
}
