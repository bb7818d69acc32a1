package rsfr.feed.internal.symptom;

import java.util.Optional;

/**
 * The test for one fault. It may remember the CPIs that it saw before. For one thread at a time.
 */
public interface Symptom {
  /** Returns a sentence that says what is wrong and what to try, if the CPI shows the fault. */
  Optional<String> find(Specimen specimen);
}
