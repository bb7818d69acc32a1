package rsfr.files.internal.format;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What an axis of an array of samples runs over. */
public enum SampleAxis {
  CPI,
  PULSE,
  CHANNEL,
  GATE,
  /** Of length two: I, and then Q. */
  IQ;

  /** Returns axes as the flag spells them. */
  static String spell(List<SampleAxis> axes) {
    return axes.stream()
        .map(axis -> axis.name().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(","));
  }

  /**
   * Returns every meaning that the axes of an array may have, the likeliest first.
   *
   * @param shape has no axis of length one
   */
  static List<List<SampleAxis>> meanings(List<Long> shape, boolean complex, boolean hasChannel) {
    List<SampleAxis> needed = new ArrayList<>(List.of(PULSE));
    if (hasChannel) {
      needed.add(CHANNEL);
    }
    if (!complex) {
      needed.add(IQ);
    }
    List<List<SampleAxis>> meanings = new ArrayList<>();
    for (List<SampleAxis> more :
        List.of(List.<SampleAxis>of(), List.of(GATE), List.of(GATE, CPI))) {
      if (needed.size() + more.size() == shape.size()) {
        permute(
            List.of(), Stream.concat(needed.stream(), more.stream()).sorted().toList(), meanings);
      }
    }
    meanings.removeIf(axes -> !complex && shape.get(axes.indexOf(IQ)) != 2);
    return meanings;
  }

  private static void permute(
      List<SampleAxis> start, List<SampleAxis> rest, List<List<SampleAxis>> into) {
    if (rest.isEmpty()) {
      into.add(start);
    }
    for (SampleAxis next : rest) {
      permute(
          Stream.concat(start.stream(), Stream.of(next)).toList(),
          rest.stream().filter(axis -> axis != next).toList(),
          into);
    }
  }
}
