package rsfr.files.internal.io;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Recognises the names that people give to columns and variables. Earlier names win. */
public final class Names {
  public static final List<String> PULSE =
      Stream.concat(counters("pulse").stream(), Stream.of("pulses")).toList();
  public static final List<String> FREQUENCY =
      List.of(
          "frequency",
          "frequencies",
          "freq",
          "freqs",
          "carrierfrequency",
          "carrierfreq",
          "f",
          "fc");
  public static final List<String> CARRIER =
      Stream.concat(
              FREQUENCY.stream(),
              Stream.of("carrier", "carriers", "carrierindex", "code", "hopcode"))
          .toList();
  public static final List<String> GATE =
      counters("gate", "rangegate", "rangebin", "rangecell", "bin", "cell", "sample");
  public static final List<String> I = List.of("i", "re", "real", "inphase");
  public static final List<String> Q = List.of("q", "im", "imag", "imaginary", "quadrature");

  private Names() {}

  /** Returns the names for a count of any of these things, such as "pulse_idx" and "Gate No.". */
  private static List<String> counters(String... things) {
    List<String> endings = List.of("", "number", "index", "idx", "no", "nr", "num", "id");
    return Stream.of(things).flatMap(thing -> endings.stream().map(thing::concat)).toList();
  }

  /** Returns a name in lower case, without its punctuation, spaces and unit. */
  public static String bare(String name) {
    return letters(name.replaceAll("[(\\[].*", "")).replaceFirst("[kmg]?hz$", "");
  }

  /** Returns the position in {@code names} of the best of {@code wanted}, or -1. */
  public static int find(List<String> names, List<String> wanted) throws BadFileException {
    List<String> bare = names.stream().map(Names::bare).toList();
    for (String name : wanted) {
      int first = bare.indexOf(name);
      int last = bare.lastIndexOf(name);
      if (first != last) {
        throw new BadFileException(
            "has both %s and %s; rename one of them",
            BadFileException.quote(names.get(first)), BadFileException.quote(names.get(last)));
      } else if (first >= 0) {
        return first;
      }
    }
    return -1;
  }

  /** Returns a name's letters and digits, in lower case. */
  public static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
  }
}
