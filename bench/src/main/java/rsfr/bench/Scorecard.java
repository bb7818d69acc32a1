package rsfr.bench;

import java.util.Locale;

/** How one detector did on some CPIs whose truth is known. */
record Scorecard(long targets, long hits, long falseDetections, int cpis, double msPerCpi) {
  double hitRate() {
    return (double) hits / targets;
  }

  double falsePerCpi() {
    return (double) falseDetections / cpis;
  }

  /** Returns the targets missed and the false detections together. */
  long mistakes() {
    return targets - hits + falseDetections;
  }

  /** Returns hit rate, false detections in a CPI and ms for a CPI, with this between them. */
  String figures(String separator) {
    return String.format(
        Locale.ROOT,
        String.join(separator, "%.3f", "%.2f", "%.2f"),
        hitRate(),
        falsePerCpi(),
        msPerCpi);
  }
}
