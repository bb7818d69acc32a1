package rsfr.files.internal.format;

import static rsfr.files.internal.format.WaveformField.BASE_FREQUENCY_HZ;
import static rsfr.files.internal.format.WaveformField.CARRIER_COUNT;
import static rsfr.files.internal.format.WaveformField.FREQUENCY_STEP_HZ;
import static rsfr.files.internal.io.BadFileException.plain;
import static rsfr.files.internal.io.BadFileException.quote;

import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.Names;
import rsfr.v1.Waveform;

/** The carriers that a file uses, from which their unit and their grid follow. */
public final class CarrierColumn {
  private static final int MAX_CARRIERS = 1 << 16;

  /** A bare number below this is not taken for a carrier in hertz. */
  private static final double MIN_HERTZ = 1e6;

  /** The closest two carriers in a short recording may be this many steps apart. */
  private static final int MAX_STEPS_IN_SMALLEST_GAP = 4;

  private final String name;
  private final NavigableSet<Double> values = new TreeSet<>();

  /** Turns the file's numbers into carrier indices. */
  public interface Indexer {
    int index(double value) throws BadFileException;
  }

  public CarrierColumn(String name) {
    this.name = name;
  }

  public void add(double value) throws BadFileException {
    if (!Double.isFinite(value)) {
      throw new BadFileException("%s holds %s, which is no carrier", quote(name), value);
    }
    if (values.size() <= MAX_CARRIERS || value < values.first() || value > values.last()) {
      values.add(value + 0.0);
    }
  }

  public boolean hops() {
    return values.size() > 1;
  }

  /** Returns the stated unit, or else the one that the name or the numbers leave no doubt of. */
  public CarrierUnit unit(@Nullable CarrierUnit stated) throws BadFileException {
    CarrierUnit unit = stated != null ? stated : CarrierUnit.endingOf(name).orElse(null);
    if (unit != null) {
      return unit;
    } else if (values.first() >= MIN_HERTZ) {
      return CarrierUnit.HZ;
    } else if (!Names.FREQUENCY.contains(Names.bare(name))
        && values.stream().allMatch(value -> value >= 0 && value == Math.rint(value))) {
      return CarrierUnit.INDEX;
    }
    throw new BadFileException(
        "%s runs from %s to %s, too low for carriers in hertz; give --carrier-unit",
        quote(name), plain(values.first()), plain(values.last()));
  }

  /** Adds to a waveform the fields that it lacks and that follow from the carriers. */
  public void complete(Map<WaveformField, Double> waveform, CarrierUnit unit)
      throws BadFileException {
    if (unit == CarrierUnit.INDEX) {
      // Without a carrier 0, only the count tells whether the indices start from 0 or from 1.
      if (values.first() == 0) {
        waveform.putIfAbsent(CARRIER_COUNT, values.last() + 1);
      }
      return;
    }
    if (!waveform.containsKey(BASE_FREQUENCY_HZ) && values.first() * unit.hertz < MIN_HERTZ) {
      throw new BadFileException(
          "%s starts at %s Hz, too low for a radar's carrier; give --carrier-unit, or"
              + " --base-frequency-hz if that is meant",
          quote(name), plain(values.first() * unit.hertz));
    }
    double baseHz = waveform.computeIfAbsent(BASE_FREQUENCY_HZ, f -> values.first() * unit.hertz);
    Double stepHz = waveform.get(FREQUENCY_STEP_HZ);
    if (stepHz == null) {
      stepHz = inferStepHz(baseHz, unit);
      waveform.put(FREQUENCY_STEP_HZ, stepHz);
    }
    double steps = Math.rint((values.last() * unit.hertz - baseHz) / stepHz);
    waveform.putIfAbsent(CARRIER_COUNT, steps >= 0 && steps < MAX_CARRIERS ? steps + 1 : 1);
  }

  /** Returns the file's mapping onto a waveform's carriers, having tried it on every value seen. */
  public Indexer indexer(Waveform waveform, CarrierUnit unit, Consumer<String> notes)
      throws BadFileException {
    int count = waveform.getCarrierCount();
    boolean fromOne = unit == CarrierUnit.INDEX && values.first() >= 1 && values.last() == count;
    if (fromOne) {
      notes.accept("carrier indices are taken to count from 1");
    }
    Indexer indexer =
        unit == CarrierUnit.INDEX
            ? value -> checkedIndex(value, fromOne ? 1 : 0, count)
            : value -> gridIndex(value * unit.hertz, waveform);
    for (double value : values) {
      indexer.index(value);
    }
    return indexer;
  }

  private int checkedIndex(double value, int first, int count) throws BadFileException {
    if (value != Math.rint(value) || value < first || value - first >= count) {
      throw new BadFileException(
          "%s holds %s, which is not the index of one of %d carriers; check --carrier-count and"
              + " --carrier-unit",
          quote(name), plain(value), count);
    }
    return (int) value - first;
  }

  private static int gridIndex(double hertz, Waveform grid) throws BadFileException {
    double baseHz = grid.getBaseFrequencyHz();
    double stepHz = grid.getFrequencyStepHz();
    double index = Math.rint((hertz - baseHz) / stepHz);
    if (!isOnGrid(hertz, baseHz, stepHz) || index < 0 || index >= grid.getCarrierCount()) {
      throw new BadFileException(
          "a pulse at %s Hz is not on one of %d carriers %s Hz apart from %s Hz; check"
              + " --base-frequency-hz, --frequency-step-hz and --carrier-count",
          plain(hertz), grid.getCarrierCount(), plain(stepHz), plain(baseHz));
    }
    return (int) index;
  }

  private double inferStepHz(double baseHz, CarrierUnit unit) throws BadFileException {
    NavigableSet<Double> distinct = new TreeSet<>();
    distinct.add(baseHz);
    values.forEach(value -> distinct.add(value * unit.hertz));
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
      if (steps < MAX_CARRIERS && distinct.stream().allMatch(f -> isOnGrid(f, baseHz, stepHz))) {
        return stepHz;
      }
    }
    throw new BadFileException(
        "the frequencies, from %s Hz to %s Hz, are not evenly spaced; check that they were saved"
            + " with all their digits, or give --base-frequency-hz and --frequency-step-hz",
        plain(distinct.first()), plain(distinct.last()));
  }

  private static boolean isOnGrid(double hertz, double baseHz, double stepHz) {
    double allowedHz = Math.min(0.1 * stepHz, 1e-3 * stepHz + roundingHz(hertz));
    return Math.abs(Math.IEEEremainder(hertz - baseHz, stepHz)) <= allowedHz;
  }

  /** Frequencies are often saved in single precision. */
  private static double roundingHz(double hertz) {
    return Math.ulp((float) hertz);
  }
}
