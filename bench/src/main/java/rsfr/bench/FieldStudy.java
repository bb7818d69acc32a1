package rsfr.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import rsfr.bench.CfarPeer.Tuning;
import rsfr.dsp.Detector;
import rsfr.dsp.DetectorSettings;
import rsfr.dsp.Model;
import rsfr.models.internal.agile.AnalyticWeights;

/**
 * Prints, for each {@link FieldCondition}, how the detector does with its trained network and with
 * an untrained one, and how a matched filter with CFAR does. The arguments are that filter's
 * program and, if wanted, the number of CPIs in each condition.
 */
public final class FieldStudy {
  private static final int DEFAULT_CPIS = 100;
  private static final Duration TIMING = Duration.ofMillis(200);

  /** High enough that the false alarms can be counted. */
  private static final double COUNTED_RATE = 1e-2;

  /** Each empty scene gets this many times as many CPIs as a scene with targets. */
  private static final int EMPTY_CPI_FACTOR = 4;

  private final CfarPeer peer;
  private final int cpiCount;
  private final Model trained = Model.pretrained();
  private final Model untrained;

  private FieldStudy(CfarPeer peer, int cpiCount) throws IOException {
    this.peer = peer;
    this.cpiCount = cpiCount;
    untrained = TrialModels.of(AnalyticWeights.untrained());
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    int cpiCount = KnownCpis.countIn(args, 1, DEFAULT_CPIS);
    var study = new FieldStudy(new CfarPeer(Path.of(args[0])), cpiCount);
    study.warmUp(FieldCondition.disturbed());
    study.warmUp(FieldCondition.extended());
    System.out.println(
        cpiCount + " CPIs in each row. Hit rate / false detections in a CPI / ms for a CPI.");
    study.printScores(FieldCondition.disturbed());
    study.printScores(FieldCondition.extended());
    study.printFalseAlarms();
  }

  private void warmUp(List<FieldCondition> conditions) {
    for (FieldCondition condition : conditions) {
      score(condition, condition.simulate(cpiCount), trained);
    }
  }

  private void printScores(List<FieldCondition> conditions)
      throws IOException, InterruptedException {
    System.out.println(
        "\n| Condition | Detector | With its network untrained | Matched filter with CFAR |");
    System.out.println("|---|---|---|---|");
    for (FieldCondition condition : conditions) {
      KnownCpis known = condition.simulate(cpiCount);
      boolean suitsPeer = condition.waveform().gateCount() % CfarPeer.BLOCK_GATES == 0;
      System.out.printf(
          "| %s | %s | %s | %s |%n",
          condition.name(),
          score(condition, known, trained).figures(" / "),
          score(condition, known, untrained).figures(" / "),
          suitsPeer ? bestOfPeer(condition, known).figures(" / ") : "Needs neighbouring gates");
    }
  }

  private static Scorecard score(FieldCondition condition, KnownCpis known, Model model) {
    var detector = new Detector(condition.waveform(), condition.settings(), model);
    return known.score(TimedSpots.of(detector, known.cpis(), TIMING));
  }

  /** The peer is tuned with hindsight: in each condition, its fewest mistakes count. */
  private Scorecard bestOfPeer(FieldCondition condition, KnownCpis known)
      throws IOException, InterruptedException {
    List<Scorecard> scores = new ArrayList<>();
    for (int terms : condition.removesClutter() ? List.of(0, 1, 2) : List.of(0)) {
      for (int guard : List.of(CfarPeer.STRICT_GUARD, CfarPeer.LOOSE_GUARD)) {
        double rate = condition.settings().falseAlarmRate();
        scores.add(known.score(peer.run(known.cpis(), rate, new Tuning(2, terms, guard))));
      }
    }
    return Collections.min(scores, Comparator.comparingLong(Scorecard::mistakes));
  }

  private void printFalseAlarms() throws IOException, InterruptedException {
    int count = EMPTY_CPI_FACTOR * cpiCount;
    System.out.printf(
        Locale.ROOT,
        """

        %d CPIs with no target in each row. False alarms, measured / requested, at a rate of %s.

        | Condition | Detector | With its network untrained | Matched filter with CFAR |
        |---|---:|---:|---:|
        """,
        count,
        COUNTED_RATE);
    for (FieldCondition condition : FieldCondition.empty()) {
      KnownCpis known = condition.simulate(count);
      DetectorSettings settings = condition.settings().withFalseAlarmRate(COUNTED_RATE);
      List<TimedSpots> runs = new ArrayList<>();
      for (Model model : List.of(trained, untrained)) {
        var detector = new Detector(condition.waveform(), settings, model);
        runs.add(TimedSpots.of(detector, known.cpis(), Duration.ZERO));
      }
      var tuning = new Tuning(2, condition.removesClutter() ? 2 : 0, CfarPeer.STRICT_GUARD);
      runs.add(peer.run(known.cpis(), COUNTED_RATE, tuning));
      double requested = COUNTED_RATE * condition.waveform().gateCount();
      System.out.print("| " + condition.name() + " |");
      for (TimedSpots run : runs) {
        System.out.printf(Locale.ROOT, " %.2f |", known.score(run).falsePerCpi() / requested);
      }
      System.out.println();
    }
  }
}
