package rsfr.models.internal.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** What an experiment found. */
public interface ExperimentOutcome {
  /** Returns the results as flat records, for programs. */
  List<? extends Record> rows();

  /** Returns the results as Markdown tables, for people. */
  String tables();

  /** Writes PNG files whose names start with this path. */
  void plot(Path prefix) throws IOException;
}
