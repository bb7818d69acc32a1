package rsfr.files.internal.format;

import static rsfr.files.internal.io.BadFileException.quote;

import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.csv.CsvLayout;
import rsfr.files.internal.csv.CsvTable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.Names;
import rsfr.files.internal.io.Text;
import rsfr.v1.OpenFeed;

/** A CSV file with a row for each sample, in the order of the pulses. */
public final class CsvFile implements PulseFile {
  private static final int REQUIRED_COLUMNS = 4;
  private static final Map<Integer, List<String>> USUAL_COLUMNS =
      Map.of(
          4, List.of("pulse", "carrier", "I", "Q"),
          5, List.of("pulse", "carrier", "gate", "I", "Q"));

  private final CsvLayout layout;
  private final int pulseColumn;
  private final int carrierColumn;
  private final int gateColumn;
  private final int iColumn;
  private final int qColumn;
  private final Contents contents;
  private long firstGate = Long.MAX_VALUE;

  public CsvFile(Path file, Consumer<String> notes) throws IOException {
    this.layout = CsvLayout.find(ByteSource.of(file), USUAL_COLUMNS);
    this.pulseColumn = required(Names.PULSE);
    this.carrierColumn = required(Names.CARRIER);
    this.gateColumn = layout.column(Names.GATE);
    this.iColumn = required(Names.I);
    this.qColumn = required(Names.Q);
    this.contents = survey();
    if (gateColumn < 0 && contents.samplesPerPulse() > 1 && hasUnusedColumn()) {
      notes.accept(
          "no column is named 'gate', so a pulse's rows are taken for its gates in order; the"
              + " columns are "
              + listing());
    }
    if (!Text.endsWithLineEnd(layout.source())) {
      notes.accept("the last line is not ended, so its last number may be cut short");
    }
  }

  @Override
  public Contents contents() {
    return contents;
  }

  @Override
  public Cursor pulses() throws IOException {
    return new CsvCursor();
  }

  private int required(List<String> names) throws BadFileException {
    int column = layout.column(names);
    if (column < 0) {
      throw new BadFileException("has no column '%s'; its columns are %s", names.get(0), listing());
    }
    return column;
  }

  private boolean hasUnusedColumn() {
    return layout.columns().stream().filter(name -> !name.isEmpty()).count() > REQUIRED_COLUMNS;
  }

  private String listing() {
    return quote(String.join(", ", layout.columns()));
  }

  /** Reads the whole file, so that a fault anywhere shows before any result does. */
  private Contents survey() throws IOException {
    CarrierColumn carriers = new CarrierColumn(layout.columns().get(carrierColumn));
    int gates = measureFirstPulse();
    long pulseCount = 0;
    boolean fromOne = false;
    try (Cursor cursor = pulses()) {
      float[] iq = new float[2 * gates];
      for (Pulse pulse = cursor.next(iq); pulse != null; pulse = cursor.next(iq)) {
        fromOne |= pulseCount++ == 0 && pulse.number() == 1;
        carriers.add(pulse.carrier());
      }
    }
    return new Contents(
        Map.of(), OpenFeed.getDefaultInstance(), carriers, gates, pulseCount, fromOne ? 1 : 0);
  }

  private int measureFirstPulse() throws IOException {
    long rows = 0;
    try (CsvTable table = layout.open()) {
      for (long first = 0; table.next(); rows++) {
        long pulse = table.wholeNumber(pulseColumn);
        if (rows > 0 && pulse != first) {
          break;
        }
        first = pulse;
        firstGate = gateColumn < 0 ? 0 : Math.min(firstGate, table.wholeNumber(gateColumn));
      }
    }
    return PulseFile.checkedPulseLength(Math.max(1, rows));
  }

  private final class CsvCursor implements Cursor {
    private final CsvTable table = layout.open();
    private final BitSet seen = new BitSet();
    private boolean started;
    private boolean atRow;

    CsvCursor() throws IOException {}

    @Override
    public @Nullable Pulse next(float[] iq) throws IOException {
      atRow = started ? atRow : table.next();
      started = true;
      if (!atRow) {
        return null;
      }
      Pulse pulse = new Pulse(table.wholeNumber(pulseColumn), table.number(carrierColumn), 0);
      int rows = 0;
      seen.clear();
      do {
        readSample(pulse, rows++, iq);
        atRow = table.next();
      } while (atRow && table.wholeNumber(pulseColumn) == pulse.number());
      if (atRow && table.wholeNumber(pulseColumn) < pulse.number()) {
        throw table.error("goes back from pulse %d; sort the rows by pulse", pulse.number());
      } else if (rows < iq.length / 2) {
        throw table.error(
            "ends pulse %d after %d of its %d gates, so rows are missing or the file is cut short",
            pulse.number(), rows, iq.length / 2);
      }
      return pulse;
    }

    @Override
    public void close() throws IOException {
      table.close();
    }

    private void readSample(Pulse pulse, int row, float[] iq) throws BadFileException {
      long gate = gateColumn < 0 ? row : table.wholeNumber(gateColumn) - firstGate;
      if (gate < 0 || gate >= iq.length / 2) {
        throw table.error(
            "is not in gates %d to %d, which follow from the rows of the first pulse",
            firstGate, firstGate + iq.length / 2 - 1);
      } else if (seen.get((int) gate)) {
        throw table.error("repeats gate %d of pulse %d", firstGate + gate, pulse.number());
      } else if (Double.compare(table.number(carrierColumn), pulse.carrier()) != 0) {
        throw table.error("changes the carrier in the middle of pulse %d", pulse.number());
      }
      seen.set((int) gate);
      iq[2 * (int) gate] = (float) table.number(iColumn);
      iq[2 * (int) gate + 1] = (float) table.number(qColumn);
    }
  }
}
