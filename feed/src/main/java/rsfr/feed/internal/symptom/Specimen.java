package rsfr.feed.internal.symptom;

import java.util.Arrays;
import rsfr.dsp.Cpi;
import rsfr.dsp.internal.echo.HopSchedule;
import rsfr.dsp.internal.echo.PulseSeries;
import rsfr.dsp.internal.echo.Ranking;

/** One CPI with at least one pulse, before and after the front end's corrections. */
public final class Specimen {
  /** Bounds the cost of what is measured gate by gate. */
  private static final int MAX_GATES = 64;

  final long number;
  final Cpi received;
  final Cpi corrected;
  final int samplesClipped;
  final HopSchedule schedule;

  /** Gates of the received CPI, evenly spread. */
  final PulseSeries[] someReceivedGates;

  public Specimen(long number, Cpi received, Cpi corrected, int samplesClipped) {
    this.number = number;
    this.received = received;
    this.corrected = corrected;
    this.samplesClipped = samplesClipped;
    this.schedule = new HopSchedule(received);
    this.someReceivedGates = someGates(received);
  }

  PulseSeries[] someGates(Cpi cpi) {
    int[] gates = Ranking.spread(cpi.waveform().gateCount(), MAX_GATES);
    PulseSeries[] series = new PulseSeries[gates.length];
    Arrays.setAll(series, i -> schedule.gate(cpi, gates[i]));
    return series;
  }

  /**
   * Returns whether a gate's magnitude is too steady for noise, clutter or several targets. It may
   * differ between carriers, where they are visited often enough to tell.
   */
  boolean hasSteadyMagnitude(PulseSeries gate) {
    int freedom = schedule.length() - (schedule.revisitsCarriers() ? schedule.carrierCount() : 1);
    // A Rayleigh magnitude varies by 0.52 of its mean, and n samples tell that to 0.37/√n.
    double most = Math.min(0.3, 0.52 - 5 * 0.37 / Math.sqrt(freedom));
    return magnitudeSpread(gate, schedule.revisitsCarriers()) < most;
  }

  /** Returns the standard deviation of a gate's magnitude over its mean. */
  double magnitudeSpread(PulseSeries gate, boolean byCarrier) {
    int groups = byCarrier ? schedule.carrierCount() : 1;
    double[] sums = new double[groups];
    int[] counts = new int[groups];
    for (int n = 0; n < gate.length(); n++) {
      int group = byCarrier ? schedule.slot(n) : 0;
      sums[group] += gate.get(n).magnitude();
      counts[group]++;
    }
    double squares = 0;
    for (int n = 0; n < gate.length(); n++) {
      int group = byCarrier ? schedule.slot(n) : 0;
      double deviation = gate.get(n).magnitude() * counts[group] / sums[group] - 1;
      squares += deviation * deviation;
    }
    return Math.sqrt(squares / (gate.length() - groups));
  }

  /** Returns the upper of two middle values. It sorts the array. */
  static double median(double[] values) {
    Arrays.sort(values);
    return values[values.length / 2];
  }
}
