package rsfr.dsp.internal.picture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import rsfr.dsp.Cpi;
import rsfr.dsp.RadarWaveform;

/**
 * A copy of some pulses and gates of a CPI, which outlives the CPI's buffer. Its rows are the
 * pulses in order of carrier, and its gates are spread evenly over the CPI's. Immutable.
 */
final class CpiExcerpt {
  /**
   * The most pulses in a group: enough for clutter's few shapes, few enough to learn from a zone.
   */
  static final int GROUP_PULSES = 6;

  /** Rows on one carrier, which therefore see the same clutter. */
  record Group(int carrier, int firstRow, int size) {}

  final RadarWaveform waveform;
  final int gateCount;
  final double[] timesS;
  final List<Group> groups = new ArrayList<>();

  /** For each row, gate after gate, I before Q. */
  final float[][] rows;

  CpiExcerpt(Cpi cpi, int[] pulses, int mostGates) {
    waveform = cpi.waveform();
    gateCount = Math.min(mostGates, waveform.gateCount());
    int[] order =
        Arrays.stream(pulses)
            .boxed()
            .sorted(Comparator.comparingInt(cpi::carrier))
            .mapToInt(Integer::intValue)
            .toArray();
    timesS = Arrays.stream(order).mapToDouble(cpi::pulseTimeS).toArray();
    int[] gates = IntStream.range(0, gateCount).map(this::gateOfCpi).toArray();
    rows = new float[order.length][];
    Arrays.setAll(rows, row -> copy(cpi.samples(order[row]), gates));
    int first = 0;
    for (int row = 1; row <= order.length; row++) {
      if (row == order.length || cpi.carrier(order[row]) != cpi.carrier(order[first])) {
        addGroups(cpi.carrier(order[first]), first, row - first);
        first = row;
      }
    }
  }

  /** Returns the pulses that are not missing, in order. */
  static int[] pulsesOf(Cpi cpi) {
    return IntStream.range(0, cpi.waveform().pulsesPerCpi())
        .filter(pulse -> cpi.carrier(pulse) != Cpi.MISSING)
        .toArray();
  }

  /** Returns which of the CPI's gates one of these is. */
  int gateOfCpi(int gate) {
    return (int) ((2L * gate + 1) * waveform.gateCount() / (2L * gateCount));
  }

  /** Returns the mean power of a group's samples in a zone. */
  double meanPower(Group group, Zone zone) {
    double sum = 0;
    for (int row = group.firstRow(); row < group.firstRow() + group.size(); row++) {
      for (int gate : zone.gates()) {
        double re = rows[row][2 * gate];
        double im = rows[row][2 * gate + 1];
        sum += re * re + im * im;
      }
    }
    return sum / (group.size() * zone.size());
  }

  private void addGroups(int carrier, int firstRow, int count) {
    int parts = (count + GROUP_PULSES - 1) / GROUP_PULSES;
    for (int part = 0; part < parts; part++) {
      int from = part * count / parts;
      groups.add(new Group(carrier, firstRow + from, (part + 1) * count / parts - from));
    }
  }

  private static float[] copy(float[] samples, int[] gates) {
    if (2 * gates.length == samples.length) {
      return samples.clone();
    }
    float[] chosen = new float[2 * gates.length];
    for (int i = 0; i < gates.length; i++) {
      chosen[2 * i] = samples[2 * gates[i]];
      chosen[2 * i + 1] = samples[2 * gates[i] + 1];
    }
    return chosen;
  }
}
