package rsfr.files.internal.format;

import static rsfr.files.internal.format.WaveformField.PULSES_PER_CPI;

import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;

/**
 * Turns a file's counters into pulse numbers that rise. A counter may start again in each CPI or
 * wrap around, and there may be one of CPIs, or none at all.
 */
final class PulseCounter {
  private PulseFile.@Nullable Pulse first;
  private PulseFile.@Nullable Pulse last;
  private long least = Long.MAX_VALUE;
  private long most = Long.MIN_VALUE;
  private long rowInCpi;
  private boolean skips;

  /** A counter of "frames" that moves on with every pulse counts pulses. */
  private boolean cpiRepeats;

  /** The pulses around the shortest step back, if the counter ever goes back. */
  private long beforeFall;

  private long afterFall;
  private boolean falls;

  /** Takes each pulse of the first pass. */
  void survey(PulseFile.Pulse pulse) throws BadFileException {
    boolean newCpi = last == null || pulse.cpi() != last.cpi();
    cpiRepeats |= !newCpi;
    rowInCpi = newCpi ? 0 : rowInCpi + 1;
    long count = pulse.number() == PulseFile.ABSENT ? rowInCpi : pulse.number();
    if (last != null && pulse.number() != PulseFile.ABSENT) {
      skips |= count != last.number() + 1;
      if (count <= last.number() && (!falls || last.number() - count < beforeFall - afterFall)) {
        falls = true;
        beforeFall = last.number();
        afterFall = count;
      }
    }
    if (last != null && pulse.cpi() < last.cpi()) {
      throw new BadFileException(
          "CPI %d comes after CPI %d, but the numbers must rise", pulse.cpi(), last.cpi());
    }
    least = Math.min(least, count);
    most = Math.max(most, count);
    first = first == null ? pulse : first;
    last = pulse;
  }

  /** Returns whether the counters show more than the order of the pulses does. */
  boolean isInformative() {
    return skips || countsCpis();
  }

  /** Adds the pulses in a CPI to a waveform that lacks them, if the counters show them. */
  void complete(Map<WaveformField, Double> waveform) {
    if (cpiRepeats && (falls || countsCpis())) {
      waveform.putIfAbsent(PULSES_PER_CPI, (double) span());
    }
  }

  /** Checks the counters, and says how they are read. */
  Numbering numbering(int pulsesPerCpi, boolean fromZero, ReadOptions options)
      throws BadFileException {
    boolean hasCpis = first != null && first.cpi() != PulseFile.ABSENT;
    if (falls && !hasCpis && (fromZero || 2 * (beforeFall - afterFall + 1) <= span())) {
      throw new BadFileException(
          "pulse %d comes after pulse %d, but the numbers must rise; sort the rows by pulse",
          afterFall, beforeFall);
    } else if (falls && !hasCpis) {
      options.note("the pulse numbers start again after %d, which is taken for a new CPI", most);
    }
    Long flag = options.hints().firstPulse();
    long origin = flag != null ? flag : fromZero ? 0 : origin();
    if (least < origin) {
      throw new BadFileException(
          "pulse %d comes before CPI 0; give --first-pulse=%d", least, least);
    } else if (flag == null && origin == 1) {
      options.note("pulses are taken to count from 1; --first-pulse says otherwise");
    }
    // A CPI may be several whole rounds of the counter, such as sweeps.
    long rounded = (most - origin) / pulsesPerCpi * pulsesPerCpi + pulsesPerCpi;
    long round = most - origin + 1;
    long period = !cpiRepeats ? 1 : pulsesPerCpi % round == 0 ? round : rounded;
    long firstCpi = first == null || !hasCpis ? 0 : first.cpi();
    return new Numbering(
        origin, falls || countsCpis() ? period : 0, firstCpi == 1 ? 1 : Math.min(0, firstCpi));
  }

  private boolean countsCpis() {
    return first != null
        && first.cpi() != PulseFile.ABSENT
        && (falls || first.number() == PulseFile.ABSENT);
  }

  private long origin() {
    return least == 1 || (falls && least < 0) ? least : 0;
  }

  private long span() {
    return most - origin() + 1;
  }

  /**
   * How the counters are read.
   *
   * @param period pulse numbers from one start of the counter to the next
   */
  record Numbering(long origin, long period, long firstCpi) {
    /** Returns a function that takes the pulses in turn. */
    UnaryOperator<PulseFile.Pulse> start() {
      return new UnaryOperator<>() {
        private long count = -1;
        private long round;
        private long cpi = PulseFile.ABSENT;

        @Override
        public PulseFile.Pulse apply(PulseFile.Pulse pulse) {
          long previous = count;
          count =
              pulse.number() != PulseFile.ABSENT
                  ? pulse.number() - origin
                  : pulse.cpi() != cpi ? 0 : count + 1;
          cpi = pulse.cpi();
          round = cpi != PulseFile.ABSENT ? cpi - firstCpi : count <= previous ? round + 1 : round;
          return pulse.numbered(round * period + count);
        }
      };
    }
  }
}
