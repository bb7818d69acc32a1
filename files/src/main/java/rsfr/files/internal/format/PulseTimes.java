package rsfr.files.internal.format;

import static rsfr.files.internal.format.WaveformField.PULSES_PER_CPI;
import static rsfr.files.internal.format.WaveformField.PULSE_INTERVAL_S;
import static rsfr.files.internal.io.BadFileException.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import rsfr.files.internal.format.PulseFile.Pulse;
import rsfr.files.internal.io.Names;

/**
 * Reads from the pulses' times what a feed would state: the pulse interval, the pulses that were
 * lost, each pulse's offset from the grid of intervals, and the time of each CPI. The first pulses
 * show the pattern.
 *
 * <p>Whether a gap counts as a loss only decides which pulses share a CPI. Each pulse keeps its
 * true time either way, through its number or through its offset.
 */
final class PulseTimes {
  /** A stated interval this close to one that the times show agrees with them. */
  private static final double AGREEMENT = 0.1;

  /** A step this many times the usual one is a gap. */
  private static final double GAP = 1.5;

  private final double origin;
  private final double unitS;
  private final long originUnixNs;
  private final int pulsesPerCpi;
  private double intervalS;

  /** A longer step means lost pulses. */
  private double longestStepS = Double.POSITIVE_INFINITY;

  /** A smaller offset is the clock's rounding. */
  private double roundingS;

  /** The radar rests between CPIs, so a gap ends with its CPI. */
  private boolean idles;

  /** Where in its CPI the first pulse is, if the file starts in the middle of one. */
  private long firstSlot;

  private PulseTimes(Pulse first, double unitS, double intervalS, int pulsesPerCpi) {
    this.origin = first.time();
    this.unitS = unitS;
    this.intervalS = intervalS;
    this.pulsesPerCpi = pulsesPerCpi;
    this.originUnixNs =
        first.timeUnixNs() != 0
            ? first.timeUnixNs()
            : Math.max(0, Math.round(origin * unitS * 1e9));
  }

  /** Returns the seconds in the unit that ends a name. */
  static OptionalDouble unitS(String name) {
    return switch (Names.unit(name)) {
      case "s", "sec", "secs", "seconds" -> OptionalDouble.of(1);
      case "ms" -> OptionalDouble.of(1e-3);
      case "us", "\u00b5s", "\u03bcs" -> OptionalDouble.of(1e-6);
      case "ns" -> OptionalDouble.of(1e-9);
      default -> OptionalDouble.empty();
    };
  }

  /**
   * Studies the first pulses, and adds the pulse interval to a waveform that lacks it. Returns
   * nothing, with a note, if the times cannot be used.
   *
   * @param head numbered pulses whose times rise; some after the first may have none
   * @param counted a counter shows which pulses were lost
   */
  static Optional<PulseTimes> of(
      List<Pulse> head,
      String name,
      boolean counted,
      Map<WaveformField, Double> waveform,
      ReadOptions options) {
    Double statedS = waveform.get(PULSE_INTERVAL_S);
    double[] steps = steps(head);
    boolean sparse = head.stream().anyMatch(pulse -> Double.isNaN(pulse.time()));
    if (steps.length == 0 || Double.isNaN(head.get(0).time()) || (sparse && statedS == null)) {
      return Optional.empty();
    }
    double median = quantile(steps, 0.5);
    OptionalDouble unitS = unitS(name);
    if (unitS.isEmpty() && statedS != null) {
      unitS = OptionalDouble.of(Math.pow(1000, Math.rint(Math.log10(statedS / median) / 3)));
    } else if (unitS.isEmpty() && median >= 1) {
      options.note(
          "%s is not used, for want of a unit; end its name in _s, _ms, _us or _ns", quote(name));
      return Optional.empty();
    } else if (unitS.isEmpty()) {
      options.note("%s is taken to be in seconds", quote(name));
    }
    int pulsesPerCpi = Math.max(1, waveform.getOrDefault(PULSES_PER_CPI, 1e9).intValue());
    double medianS = median * unitS.orElse(1);
    double usualS = sparse && statedS != null ? statedS : medianS;
    PulseTimes clock = new PulseTimes(head.get(0), unitS.orElse(1), usualS, pulsesPerCpi);
    clock.learn(head, counted);
    double meanS = clock.meanIntervalS(head);
    if (statedS != null
        && (sparse
            ? medianS < (1 - AGREEMENT) * statedS
            : !agree(statedS, meanS) && !agree(statedS, medianS))) {
      options.note(
          "%s shows a pulse every %s, not every %s, and is not used; check" + " --pulse-interval-s",
          quote(name), micros(sparse ? medianS : meanS), micros(statedS));
      return Optional.empty();
    }
    clock.intervalS = waveform.computeIfAbsent(PULSE_INTERVAL_S, field -> meanS);
    clock.tell(head, name, statedS == null, options);
    return Optional.of(clock);
  }

  /** Returns a function that takes the numbered pulses in turn, and places each. */
  UnaryOperator<Pulse> start() {
    return new UnaryOperator<>() {
      private long lastCount = -1;
      private long number;
      private double lastS;
      private long cpi = -1;
      private double cpiStartS;

      @Override
      public Pulse apply(Pulse pulse) {
        long counted = pulse.number() - lastCount;
        double timeS = secondsOf(pulse, lastS + (double) counted * intervalS);
        if (lastCount < 0) {
          number = pulse.number() + firstSlot;
        } else if (timeS - lastS > longestStepS) {
          long next =
              number + Math.max(1, Math.min(1L << 40, Math.round((timeS - lastS) / intervalS)));
          number = idles ? Math.min(next, (cpi + 1) * pulsesPerCpi) : next;
        } else {
          number += counted;
        }
        lastCount = pulse.number();
        lastS = timeS;
        double intoCpiS = (double) (number % pulsesPerCpi) * intervalS;
        if (number / pulsesPerCpi != cpi) {
          cpi = number / pulsesPerCpi;
          cpiStartS = timeS - intoCpiS;
        }
        double offsetS = timeS - cpiStartS - intoCpiS;
        return new Pulse(
            number,
            pulse.cpi(),
            pulse.carrier(),
            timeS,
            Math.max(1, originUnixNs + Math.round((cpiStartS + intoCpiS) * 1e9)),
            Math.abs(offsetS) <= roundingS ? 0 : (float) offsetS);
      }
    };
  }

  private double secondsOf(Pulse pulse, double otherwiseS) {
    return Double.isNaN(pulse.time()) ? otherwiseS : (pulse.time() - origin) * unitS;
  }

  /** Tells losses from the gaps that belong to the radar's pattern. */
  private void learn(List<Pulse> head, boolean counted) {
    double[] stepsS = steps(placed(head));
    int[] gaps =
        IntStream.range(1, stepsS.length + 1)
            .filter(i -> stepsS[i - 1] > GAP * intervalS)
            .toArray();
    boolean even =
        share(stepsS, step -> Math.abs(Math.IEEEremainder(step, intervalS)) < 0.15 * intervalS)
            >= 0.9;
    roundingS = 1.5 * quantumS(head) + 1e-6 * intervalS;
    if (counted) {
      return;
    }
    longestStepS = GAP * (even ? intervalS : quantile(stepsS, 0.9));
    int spacing = gaps.length < 2 ? 0 : gaps[1] - gaps[0];
    boolean regular =
        spacing > 0
            && gaps[0] <= spacing
            && stepsS.length - gaps[gaps.length - 1] < spacing
            && IntStream.range(1, gaps.length).allMatch(i -> gaps[i] - gaps[i - 1] == spacing);
    if (regular && spacing % pulsesPerCpi == 0) {
      firstSlot = Math.floorMod(-(head.get(0).number() + gaps[0]), pulsesPerCpi);
      idles = true;
      return;
    } else if (regular && gaps.length > 2 && spacing < pulsesPerCpi) {
      // Stagger, or a pause to retune.
      double[] gapsS = IntStream.of(gaps).mapToDouble(i -> stepsS[i - 1]).toArray();
      longestStepS = quantile(gapsS, 0.5) + intervalS / 2;
    }
    idles = true;
    List<Pulse> placed = placed(head);
    int[] starts = IntStream.range(1, placed.size()).filter(i -> startsCpi(placed, i)).toArray();
    idles =
        2 * IntStream.of(starts).filter(i -> stepsS[i - 1] > longestStepS).count() > starts.length;
  }

  private double meanIntervalS(List<Pulse> head) {
    List<Pulse> placed = placed(head);
    double seconds = 0;
    long intervals = 0;
    for (int i = 1; i < placed.size(); i++) {
      if (!startsCpi(placed, i)) {
        seconds += placed.get(i).time() - placed.get(i - 1).time();
        intervals += placed.get(i).number() - placed.get(i - 1).number();
      }
    }
    return intervals == 0 ? intervalS : seconds / (double) intervals;
  }

  private void tell(List<Pulse> head, String name, boolean gaveInterval, ReadOptions options) {
    List<Pulse> placed = placed(head);
    int last = head.size() - 1;
    List<String> findings = new ArrayList<>();
    if (gaveInterval) {
      findings.add("a pulse every " + micros(intervalS));
    }
    if (placed.get(last).number() - firstSlot > head.get(last).number()) {
      findings.add("lost pulses");
    }
    double offsetS = placed.stream().mapToDouble(p -> Math.abs(p.offsetS())).max().orElse(0);
    if (offsetS > 0) {
      findings.add("uneven timing, by up to " + micros(offsetS));
    }
    if (idles) {
      findings.add("idle time between CPIs");
    }
    if (!findings.isEmpty()) {
      options.note(
          "%s shows %s; if these are not the radar's own times, give --times none",
          quote(name), String.join(", and ", findings));
    }
  }

  private List<Pulse> placed(List<Pulse> head) {
    return head.stream().sequential().map(start()).toList();
  }

  private boolean startsCpi(List<Pulse> placed, int i) {
    return placed.get(i).number() / pulsesPerCpi != placed.get(i - 1).number() / pulsesPerCpi;
  }

  /**
   * Returns the resolution of the times: a power of ten that they are multiples of, or a float's.
   */
  private double quantumS(List<Pulse> head) {
    double[] times = head.stream().mapToDouble(Pulse::time).filter(Double::isFinite).toArray();
    double largest = Math.max(Math.abs(times[0]), Math.abs(times[times.length - 1]));
    boolean single =
        DoubleStream.of(times).anyMatch(t -> t != Math.rint(t))
            && DoubleStream.of(times).allMatch(t -> t == (float) t);
    double binary = single ? Math.ulp((float) largest) : Math.ulp(largest);
    double decimal =
        CarrierGrid.commonDigit(
            DoubleStream.of(times).map(t -> t - origin).toArray(), intervalS / unitS / 10, binary);
    return (binary + decimal) * unitS;
  }

  /** Returns the time for each pulse number, from one pulse that has a time to the next. */
  private static double[] steps(List<Pulse> pulses) {
    List<Pulse> timed = pulses.stream().filter(pulse -> !Double.isNaN(pulse.time())).toList();
    return IntStream.range(1, timed.size())
        .mapToDouble(
            i ->
                (timed.get(i).time() - timed.get(i - 1).time())
                    / (double) (timed.get(i).number() - timed.get(i - 1).number()))
        .toArray();
  }

  private static String micros(double seconds) {
    return String.format(Locale.ROOT, "%.6g us", seconds * 1e6);
  }

  private static boolean agree(double statedS, double shownS) {
    return Math.abs(statedS - shownS) <= AGREEMENT * statedS;
  }

  private static double share(double[] values, DoublePredicate condition) {
    return (double) DoubleStream.of(values).filter(condition).count() / values.length;
  }

  private static double quantile(double[] values, double share) {
    return DoubleStream.of(values).sorted().toArray()[(int) (share * (values.length - 1))];
  }
}
