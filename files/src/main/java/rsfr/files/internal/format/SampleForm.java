package rsfr.files.internal.format;

import static rsfr.files.internal.io.BadFileException.quote;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import rsfr.files.internal.array.StoredArray;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Names;

/**
 * The one or two columns or variables that hold complex samples.
 *
 * @param first the position of the complex values, of I or of the magnitude, among a file's names
 * @param second the position of Q or of the phase, or -1
 */
public record SampleForm(int first, int second, boolean polar) {

  /** Returns the pairs among some names, such as "I" and "Q", or "rx_mag" and "rx_phase". */
  static List<SampleForm> pairsAmong(List<String> names) throws BadFileException {
    List<String> spaced = names.stream().map(SampleForm::spaced).toList();
    // With real and imag at hand, a column i is a counter, and a magnitude is the same again.
    Map<String, SampleForm> byStem = new LinkedHashMap<>();
    for (List<String> pair :
        Stream.concat(Names.RECTANGULAR.stream(), Names.POLAR.stream()).toList()) {
      String word = " " + pair.get(0) + " ";
      for (int first = 0; first < names.size(); first++) {
        String name = spaced.get(first);
        int second =
            name.contains(word) ? spaced.indexOf(name.replace(word, " " + pair.get(1) + " ")) : -1;
        if (second >= 0 && !byStem.containsKey(name.replace(word, " "))) {
          requireOnly(names, spaced, first);
          requireOnly(names, spaced, second);
          byStem.put(
              name.replace(word, " "), new SampleForm(first, second, Names.POLAR.contains(pair)));
        }
      }
    }
    return List.copyOf(byStem.values());
  }

  /** Returns the form of two names that a flag gave. */
  static SampleForm ofPair(List<String> names, int first, int second) {
    String name = spaced(names.get(second));
    boolean polar = Names.POLAR.stream().anyMatch(pair -> name.contains(" " + pair.get(1) + " "));
    return new SampleForm(first, second, polar);
  }

  /** Returns how the two numbers make a sample. Their first values stand in for a missing unit. */
  StoredArray.Combiner combiner(
      List<String> names, double[] firsts, double[] seconds, Consumer<String> notes)
      throws BadFileException {
    if (!polar) {
      return StoredArray.Combiner.RECTANGULAR;
    }
    String magnitude = names.get(first);
    boolean decibels = Names.unit(magnitude).startsWith("db") || spaced(magnitude).contains("log");
    if (!decibels && DoubleStream.of(firsts).anyMatch(value -> value < 0)) {
      throw new BadFileException(
          "%s has negative values; if they are decibels, end its name in _dB", quote(magnitude));
    }
    String unit = Names.unit(names.get(second));
    if (!unit.matches("(deg|rad).*")) {
      boolean large = DoubleStream.of(seconds).anyMatch(value -> Math.abs(value) > 6.3);
      unit = large ? "degrees" : "radians";
      notes.accept(
          "%s is taken to be in %s; a name that ends in _deg or _rad says otherwise"
              .formatted(quote(names.get(second)), unit));
    }
    double radians = unit.startsWith("deg") ? Math.PI / 180 : 1;
    return polar(decibels, radians);
  }

  static StoredArray.Combiner polar(boolean decibels, double radiansPerUnit) {
    return (size, phase, imaginary) ->
        (decibels ? Math.pow(10, size / 20) : size)
            * (imaginary ? Math.sin(phase * radiansPerUnit) : Math.cos(phase * radiansPerUnit));
  }

  /** Returns a name's words between spaces. A unit may be all that tells magnitude from phase. */
  private static String spaced(String name) {
    String words = " " + String.join(" ", Names.wordsOf(name)) + " ";
    String unit = Names.unit(name);
    if (Names.POLAR.stream().flatMap(List::stream).noneMatch(w -> words.contains(" " + w + " "))) {
      if (unit.startsWith("db") || unit.matches("(deg|rad).*")) {
        return words + (unit.startsWith("db") ? "mag " : "phase ");
      }
    }
    return words.replace(" in phase ", " inphase ");
  }

  private static void requireOnly(List<String> names, List<String> spaced, int position)
      throws BadFileException {
    int last = spaced.lastIndexOf(spaced.get(position));
    if (last != position) {
      throw new BadFileException(
          "has both %s and %s; name the samples with --samples",
          quote(names.get(position)), quote(names.get(last)));
    }
  }
}
