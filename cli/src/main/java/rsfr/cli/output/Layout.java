package rsfr.cli.output;

import rsfr.v1.DetectionReport;
import rsfr.v1.FeedEnded;
import rsfr.v1.Gap;

/** The text of one format, in whole lines. */
interface Layout {
  String header();

  String report(DetectionReport report);

  String gap(Gap gap);

  String end(FeedEnded ended);

  /** Returns what is still owed when no more messages will come. */
  default String footer() {
    return "";
  }
}
