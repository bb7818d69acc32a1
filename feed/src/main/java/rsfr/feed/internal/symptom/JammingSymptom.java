package rsfr.feed.internal.symptom;

import static java.util.stream.Collectors.joining;
import static rsfr.feed.internal.symptom.Sentences.say;

import java.util.Arrays;
import java.util.Optional;
import rsfr.dsp.internal.echo.HopSchedule;
import rsfr.dsp.internal.echo.Phasor;
import rsfr.dsp.internal.echo.PulseSeries;
import rsfr.dsp.internal.echo.Ranking;

/**
 * Some carriers are louder in most gates, by a clear step. A response that varies across the band
 * has no such step.
 */
public final class JammingSymptom implements Symptom {
  private static final int MIN_GATES = 8;
  private static final int MANY_GATES = 16;
  private static final double MIN_STEP = 4;

  /** The logarithm of a median of n powers is good to 1.44/√n. This is five times that. */
  private static final double CHANCE_STEP = 7.2;

  /** Fewer quiet carriers than this share are dead ones. */
  private static final double MIN_QUIET_SHARE = 0.15;

  /** Two pulses whose gates are more alike than this hold one strong echo and its sidelobes. */
  private static final double MAX_LIKENESS = 0.5;

  private static final int MAX_NAMED = 12;

  @Override
  public Optional<String> find(Specimen specimen) {
    PulseSeries[] gates = specimen.someReceivedGates;
    HopSchedule schedule = specimen.schedule;
    if (gates.length < MIN_GATES) {
      return Optional.empty();
    }
    // A carrier's level is that of its quietest pulse, since a swamped pulse is another matter.
    double[] levels = new double[schedule.carrierCount()];
    int[] quietest = new int[levels.length];
    Arrays.fill(levels, Double.POSITIVE_INFINITY);
    double[] powers = new double[gates.length];
    for (int n = 0; n < schedule.length(); n++) {
      for (int gate = 0; gate < gates.length; gate++) {
        powers[gate] = gates[gate].get(n).power();
      }
      double level = Specimen.median(powers);
      if (level < levels[schedule.slot(n)]) {
        levels[schedule.slot(n)] = level;
        quietest[schedule.slot(n)] = n;
      }
    }
    int[] loudest = Ranking.largest(levels, levels.length);
    int jammed = countAboveStep(levels, loudest, gates.length);
    if (jammed == 0 || isEcho(gates, schedule, quietest[loudest[0]], quietest[loudest[1]])) {
      return Optional.empty();
    }
    double ratio = levels[loudest[jammed / 2]] / levels[loudest[jammed]];
    String names =
        Arrays.stream(loudest, 0, jammed)
            .map(slot -> schedule.carrier(quietest[slot]))
            .sorted()
            .limit(MAX_NAMED)
            .mapToObj(Integer::toString)
            .collect(joining(", ", "", jammed > MAX_NAMED ? " and more" : ""));
    return say(
        "%s jammed, with %.0f dB more noise than the rest, which costs sensitivity; try a hop list"
            + " without %s",
        jammed == 1 ? "carrier " + names + " is" : "carriers " + names + " are",
        10 * Math.log10(ratio),
        jammed == 1 ? "it" : "them");
  }

  /** Returns how many carriers lie above the lowest clear step, or zero if there is none. */
  private static int countAboveStep(double[] levels, int[] loudest, int gateCount) {
    double step = Math.max(MIN_STEP, Math.exp(CHANCE_STEP / Math.sqrt(gateCount)));
    int quiet = (int) Math.max(2, Math.ceil(MIN_QUIET_SHARE * levels.length));
    for (int loud = levels.length - quiet; loud > 0; loud--) {
      double below = levels[loudest[loud]];
      if (below > 0 && levels[loudest[loud - 1]] > step * below) {
        return loud;
      }
    }
    return 0;
  }

  /**
   * Returns whether a loud pulse looks like another, as it does when echoes fill the gates. Among
   * few gates even several echoes can do that, and they show on the carrier's other pulses.
   */
  private static boolean isEcho(
      PulseSeries[] gates, HopSchedule schedule, int loud, int ofNextLoudest) {
    double likeness = 0;
    int others = 0;
    for (int n = 0; n < schedule.length() && gates.length < MANY_GATES; n++) {
      if (n != loud && schedule.slot(n) == schedule.slot(loud)) {
        likeness += likeness(gates, loud, n);
        others++;
      }
    }
    return likeness > MAX_LIKENESS * others || likeness(gates, loud, ofNextLoudest) > MAX_LIKENESS;
  }

  /** Returns how steady the phase between two pulses is from gate to gate, from 0 to 1. */
  private static double likeness(PulseSeries[] gates, int one, int other) {
    Phasor sum = Phasor.ZERO;
    for (PulseSeries gate : gates) {
      sum = sum.plus(gate.get(one).times(gate.get(other).conjugate()).unit());
    }
    return sum.power() / gates.length / gates.length;
  }
}
