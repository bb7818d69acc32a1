package rsfr.files.internal.format;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import rsfr.files.internal.io.Names;

/** What the numbers are in a file's column or vector of carriers. */
public enum CarrierUnit {
  INDEX(0),
  KHZ(1e3),
  MHZ(1e6),
  GHZ(1e9),
  // Last, because every other unit's name ends like it.
  HZ(1);

  final double hertz;

  CarrierUnit(double hertz) {
    this.hertz = hertz;
  }

  /** Returns the unit that the name of a column or a variable ends in. */
  static Optional<CarrierUnit> endingOf(String name) {
    String letters = Names.letters(name);
    return Stream.of(values())
        .filter(unit -> letters.endsWith(unit.name().toLowerCase(Locale.ROOT)))
        .findFirst();
  }
}
