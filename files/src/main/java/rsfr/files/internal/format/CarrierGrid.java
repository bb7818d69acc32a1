package rsfr.files.internal.format;

import static rsfr.files.internal.io.BadFileException.plain;
import static rsfr.files.internal.io.BadFileException.quote;

import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import rsfr.files.internal.io.BadFileException;

/**
 * Finds the even grid that a file's frequencies lie on, allowing for how they were rounded.
 *
 * @param name what the file calls them
 * @param digitHz the power of ten that each is a multiple of, and so may have been rounded to
 */
record CarrierGrid(String name, List<Double> frequenciesHz, double digitHz) {
  /** The closest two carriers in a short recording may be this many steps apart. */
  private static final int MAX_STEPS_IN_SMALLEST_GAP = 4;

  /** With fewer carriers than this, uneven gaps do not show that they were rounded. */
  private static final int MIN_CARRIERS_TO_SHOW_ROUNDING = 5;

  private static final String GRID_FLAGS = "--base-frequency-hz and --frequency-step-hz";

  /**
   * Returns the largest power of ten, up to a limit, that all the values are multiples of, give or
   * take an error.
   */
  static double commonDigit(double[] values, double limit, double error) {
    double largest = DoubleStream.of(values).map(Math::abs).max().orElse(0);
    double least = Math.max(Math.max(1e-12 * largest, 1e-9 * limit), 4 * error);
    for (double digit = Math.pow(10, Math.floor(Math.log10(limit)));
        digit > least && Double.isFinite(digit);
        digit /= 10) {
      double d = digit;
      if (DoubleStream.of(values)
          .allMatch(v -> Math.abs(Math.IEEEremainder(v, d)) < 1e-3 * d + error)) {
        return digit;
      }
    }
    return 0;
  }

  double inferStepHz(double baseHz, Consumer<String> notes) throws BadFileException {
    NavigableSet<Double> distinct = new TreeSet<>(frequenciesHz);
    distinct.add(baseHz);
    double[] hertz = distinct.stream().mapToDouble(Double::doubleValue).toArray();
    double smallestGap = Double.POSITIVE_INFINITY;
    for (int i = 1; i < hertz.length; i++) {
      double gap = hertz[i] - hertz[i - 1];
      smallestGap = gap > 2 * roundingHz(hertz[i]) ? Math.min(smallestGap, gap) : smallestGap;
    }
    if (Double.isInfinite(smallestGap)) {
      throw new BadFileException(
          "every pulse is at %s Hz, so the carrier never hops; if that is meant, give"
              + " --frequency-step-hz",
          plain(baseHz));
    }
    for (int parts = 1; parts <= MAX_STEPS_IN_SMALLEST_GAP; parts++) {
      double steps = 0;
      for (int i = 1; i < hertz.length; i++) {
        steps += Math.rint((hertz[i] - hertz[i - 1]) * parts / smallestGap);
      }
      double stepHz = (distinct.last() - distinct.first()) / steps;
      if (steps < CarrierColumn.MAX_CARRIERS
          && distinct.stream().allMatch(f -> isOnGrid(f, baseHz, stepHz))) {
        return checkedForRounding(hertz, stepHz, parts > 1, notes);
      }
    }
    throw new BadFileException(
        "the frequencies, from %s Hz to %s Hz, are not evenly spaced; check that they were saved"
            + " with all their digits, or give %s",
        plain(distinct.first()), plain(distinct.last()), GRID_FLAGS);
  }

  /**
   * Rounding puts the carriers of an even grid onto a finer one, with gaps. A radar may also skip
   * carriers, so this only warns unless no two of them are neighbours.
   */
  private double checkedForRounding(
      double[] hertz, double stepHz, boolean noNeighbours, Consumer<String> notes)
      throws BadFileException {
    double spanHz = hertz[hertz.length - 1] - hertz[0];
    double[] gaps =
        IntStream.range(1, hertz.length).mapToDouble(i -> hertz[i] - hertz[i - 1]).toArray();
    double singleHz = DoubleStream.of(gaps).min().orElseThrow() + 1.001 * digitHz;
    double usualHz = DoubleStream.of(gaps).filter(gap -> gap <= singleHz).average().orElseThrow();
    double steps = DoubleStream.of(gaps).map(g -> g <= singleHz ? 1 : Math.rint(g / usualHz)).sum();
    double coarserHz = spanHz / steps;
    if (hertz.length < MIN_CARRIERS_TO_SHOW_ROUNDING
        || spanHz / stepHz - steps < 1.5
        || DoubleStream.of(hertz)
            .anyMatch(f -> Math.abs(Math.IEEEremainder(f - hertz[0], coarserHz)) > digitHz)) {
      return stepHz;
    }
    String doubt =
        String.format(
            Locale.ROOT,
            "%s looks like carriers about %.4g MHz apart that were rounded to %s Hz; save them with"
                + " more digits, or give the true grid with %s",
            quote(name),
            coarserHz / 1e6,
            plain(digitHz),
            GRID_FLAGS);
    if (noNeighbours) {
      throw new BadFileException("%s", doubt);
    }
    notes.accept(doubt);
    return stepHz;
  }

  boolean isOnGrid(double hertz, double baseHz, double stepHz) {
    double harmlessHz = digitHz <= 0.01 * stepHz ? digitHz : 0;
    double allowedHz = Math.min(0.1 * stepHz, 1e-3 * stepHz + roundingHz(hertz) + harmlessHz);
    return Math.abs(Math.IEEEremainder(hertz - baseHz, stepHz)) <= allowedHz;
  }

  /** Frequencies are often saved in single precision. */
  private static double roundingHz(double hertz) {
    return Math.ulp((float) hertz);
  }
}
