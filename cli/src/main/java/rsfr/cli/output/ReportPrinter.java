package rsfr.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import rsfr.v1.DetectionReport;
import rsfr.v1.FeedEnded;
import rsfr.v1.Gap;

/**
 * Prints and flushes each message. For one thread. A write that fails, as into a closed pipe or on
 * a full disk, throws.
 */
public final class ReportPrinter {
  private final Layout layout;
  private final PrintWriter out;

  ReportPrinter(Layout layout, PrintWriter out) {
    this.layout = layout;
    this.out = out;
    out.print(layout.header());
    out.flush();
  }

  public void print(DetectionReport report) throws IOException {
    write(layout.report(report));
  }

  public void print(Gap gap) throws IOException {
    write(layout.gap(gap));
  }

  public void print(FeedEnded ended) throws IOException {
    write(layout.end(ended));
  }

  /** Prints what a format has held back. Call it after the last message. */
  public void finish() throws IOException {
    write(layout.footer());
  }

  private void write(String lines) throws IOException {
    out.print(lines);
    if (out.checkError()) {
      throw new IOException("cannot write the output: it is closed, or the disk is full");
    }
  }
}
