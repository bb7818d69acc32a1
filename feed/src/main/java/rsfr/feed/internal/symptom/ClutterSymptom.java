package rsfr.feed.internal.symptom;

import static rsfr.feed.internal.symptom.Sentences.rounded;
import static rsfr.feed.internal.symptom.Sentences.say;
import static rsfr.feed.internal.symptom.Sentences.setting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import rsfr.dsp.internal.echo.EchoSearch;
import rsfr.dsp.internal.echo.HopSchedule;
import rsfr.dsp.internal.echo.Phasor;
import rsfr.dsp.internal.echo.PulseSeries;
import rsfr.dsp.internal.echo.Ranking;

/**
 * Many gates are filled by different echoes at one velocity. That shows in the phase from each
 * pulse to the next on the same carrier, which does not depend on range.
 */
public final class ClutterSymptom implements Symptom {
  private static final int MIN_PAIRS = 16;
  private static final int MIN_GATES = 4;

  /** Fewer gates than this may be one long ship, unless the feed has no more. */
  private static final int MIN_RUN_OF_GATES = 8;

  private static final double MIN_SHARE_OF_GATES = 0.25;

  /** The mean cosine of the pairs' phase errors. Noise gives 0, and clutter 3 dB over it 0.55. */
  private static final double MIN_COHERENCE = 0.55;

  /** Ground that sways stays within this share of a velocity cell. */
  private static final double STATIC_CELLS = 0.15;

  /** With fewer carriers, any echo is much like a point, and like any other echo. */
  private static final int MIN_CARRIERS_TO_TELL = 4;

  /** There, clutter must fill this share of the gates. */
  private static final double MOST_GATES = 0.75;

  /** There, a gate this much stronger than the median is a target among its sidelobes. */
  private static final double MAX_PEAK_RATIO = 20;

  private static final double ALIKE = 0.7;
  private static final int GATES_COMPARED = 5;
  private static final int MAX_STEPS = 512;

  /** Two pulses in a row on one carrier. */
  private record Revisit(int earlier, int later, double radPerMps) {}

  private final boolean staticRemoved;

  public ClutterSymptom(boolean staticRemoved) {
    this.staticRemoved = staticRemoved;
  }

  @Override
  public Optional<String> find(Specimen specimen) {
    HopSchedule schedule = specimen.schedule;
    List<Revisit> pairs = revisits(schedule);
    PulseSeries[] gates = specimen.someGates(specimen.corrected);
    if (pairs.size() < MIN_PAIRS || gates.length < MIN_GATES) {
      return Optional.empty();
    }
    Phasor[][] turns = new Phasor[gates.length][];
    Arrays.setAll(turns, gate -> turns(gates[gate], pairs));
    double fastestMps = specimen.corrected.waveform().unambiguousSpeedMps();
    double velocityMps = commonVelocityMps(turns, pairs, schedule.velocityCellMps(), fastestMps);
    Phasor[] expected = expectedTurns(pairs, velocityMps);
    List<PulseSeries> filled = new ArrayList<>();
    for (int gate = 0; gate < gates.length; gate++) {
      if (agreement(turns[gate], expected) > MIN_COHERENCE * pairs.size()) {
        filled.add(gates[gate]);
      }
    }
    double share = schedule.carrierCount() < MIN_CARRIERS_TO_TELL ? MOST_GATES : MIN_SHARE_OF_GATES;
    double needed = Math.max(Math.min(MIN_RUN_OF_GATES, gates.length), share * gates.length);
    boolean still = Math.abs(velocityMps) < STATIC_CELLS * schedule.velocityCellMps();
    if (filled.size() < needed
        || (still && staticRemoved)
        || areTargets(filled, schedule, fastestMps)) {
      return Optional.empty();
    }
    double percent = 100.0 * filled.size() / gates.length;
    return still
        ? say(
            "strong clutter that stands still fills %.0f%% of the gates; try %s",
            percent, setting("remove_static_clutter"))
        : say(
            "strong clutter that moves at %s m/s, as sea and rain do, fills %.0f%% of the gates;"
                + " try %s",
            rounded(velocityMps), percent, setting("remove_moving_clutter"));
  }

  private static List<Revisit> revisits(HopSchedule schedule) {
    List<Revisit> pairs = new ArrayList<>();
    int[] latest = new int[schedule.carrierCount()];
    Arrays.fill(latest, -1);
    for (int n = 0; n < schedule.length(); n++) {
      int before = latest[schedule.slot(n)];
      if (before >= 0) {
        pairs.add(new Revisit(before, n, schedule.radPerMps(n) - schedule.radPerMps(before)));
      }
      latest[schedule.slot(n)] = n;
    }
    return pairs;
  }

  private static Phasor[] turns(PulseSeries gate, List<Revisit> pairs) {
    Phasor[] turns = new Phasor[pairs.size()];
    for (int i = 0; i < turns.length; i++) {
      Revisit pair = pairs.get(i);
      turns[i] = gate.get(pair.later()).times(gate.get(pair.earlier()).conjugate()).unit();
    }
    return turns;
  }

  private static Phasor[] expectedTurns(List<Revisit> pairs, double velocityMps) {
    Phasor[] turns = new Phasor[pairs.size()];
    Arrays.setAll(turns, i -> Phasor.polar(1, pairs.get(i).radPerMps() * velocityMps));
    return turns;
  }

  private static double agreement(Phasor[] turns, Phasor[] expected) {
    double sum = 0;
    for (int i = 0; i < turns.length; i++) {
      sum += turns[i].re() * expected[i].re() + turns[i].im() * expected[i].im();
    }
    return sum;
  }

  /** Of velocities that fit almost equally, as they do where the hops repeat, takes the slowest. */
  private static double commonVelocityMps(
      Phasor[][] turns, List<Revisit> pairs, double cellMps, double fastestMps) {
    Phasor[] total = new Phasor[pairs.size()];
    Arrays.fill(total, Phasor.ZERO);
    for (Phasor[] ofGate : turns) {
      Arrays.setAll(total, i -> total[i].plus(ofGate[i]));
    }
    double stepMps = Math.min(cellMps / 2, fastestMps);
    int steps = (int) Math.min(MAX_STEPS, fastestMps / stepMps);
    double bestMps = 0;
    double best = agreement(total, expectedTurns(pairs, 0));
    for (int i = 2; i < 2 * steps + 2; i++) {
      int step = i % 2 == 0 ? i / 2 : -(i / 2);
      double fit = agreement(total, expectedTurns(pairs, step * stepMps));
      boolean neighbour = Math.abs(step * stepMps - bestMps) < 1.5 * stepMps;
      if (fit > best + (neighbour ? 0 : 0.1 * Math.abs(best))) {
        best = fit;
        bestMps = step * stepMps;
      }
    }
    // One Newton step on Σ Re(total·conj(expected)).
    Phasor[] expected = expectedTurns(pairs, bestMps);
    double gradient = 0;
    double curvature = 0;
    for (int i = 0; i < total.length; i++) {
      double radPerMps = pairs.get(i).radPerMps();
      gradient += radPerMps * total[i].times(expected[i].conjugate()).im();
      curvature += radPerMps * radPerMps * total[i].magnitude();
    }
    return curvature > 0 ? bestMps + gradient / curvature : bestMps;
  }

  /** Recognises a formation of points, and one echo or DC offset that shows in all these gates. */
  private static boolean areTargets(
      List<PulseSeries> filled, HopSchedule schedule, double fastestMps) {
    double[] energies = filled.stream().mapToDouble(PulseSeries::energy).toArray();
    PulseSeries strongest = filled.get(Ranking.largest(energies, 1)[0]);
    if (schedule.carrierCount() < MIN_CARRIERS_TO_TELL) {
      double ratio = strongest.energy() / Specimen.median(energies);
      return filled.size() < MIN_RUN_OF_GATES || ratio > MAX_PEAK_RATIO || areInPhase(filled);
    }
    var search = new EchoSearch(schedule, fastestMps);
    int[] compared = Ranking.spread(filled.size() - 1, GATES_COMPARED);
    int targets = 0;
    for (int i : compared) {
      PulseSeries gate = filled.get(i);
      EchoSearch.Echo echo = search.strongest(gate);
      boolean point = echo.pointEnergy() > ALIKE * echo.lineEnergy();
      boolean copy =
          gate.likeness(filled.get(i + 1)) > ALIKE
              || (!gate.equals(strongest) && gate.likeness(strongest) > ALIKE * MIN_COHERENCE);
      targets += point || copy ? 1 : 0;
    }
    return 2 * targets > compared.length;
  }

  /** Returns whether neighbouring gates mostly have the same phase or the opposite. */
  private static boolean areInPhase(List<PulseSeries> gates) {
    double sum = 0;
    for (int i = 1; i < gates.size(); i++) {
      Phasor turn = gates.get(i - 1).dot(gates.get(i)).unit();
      sum += turn.times(turn).re();
    }
    return sum > (gates.size() - 1) / 2.0;
  }
}
