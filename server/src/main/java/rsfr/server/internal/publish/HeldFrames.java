package rsfr.server.internal.publish;

import static java.util.Objects.requireNonNull;
import static rsfr.server.internal.publish.Pages.PAGE_BYTES;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rsfr.v1.Gap;

/**
 * A queue of a log's entries, in which each begins at the CPI after the last. It keeps their frames
 * end to end in {@link Pages}, and their places in one array. A report that is held for twenty
 * seconds is thus no object for each young collection to copy. Guarded by the {@link Broker}.
 */
final class HeldFrames {
  /** A larger frame stays the array that it is, since each stalled reader would hold a copy. */
  static final int MAX_PAGED_BYTES = 32 << 10;

  /** Covers an entry's row, in an index that may be three quarters empty. */
  private static final long ENTRY_OVERHEAD_BYTES = 128;

  /** A report, or a gap with its cause, encoded once for all subscribers. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Entry(long firstCpi, long count, Gap.@Nullable Cause cause, byte[] frame) {
    long bytes() {
      return frame.length + ENTRY_OVERHEAD_BYTES;
    }
  }

  // The columns of the index. An offset counts all bytes that were ever paged here.
  private static final int FIRST_CPI = 0;
  private static final int CAUSE = 1;
  private static final int OFFSET = 2;
  private static final int LENGTH = 3;
  private static final int COLUMNS = 4;
  private static final int NO_CAUSE = -1;

  private final Pages pool;
  private final List<ByteBuffer> pages = new ArrayList<>();
  private final Map<Long, byte[]> largeFramesByCpi = new HashMap<>();
  private long[] index = {};
  private int firstRow;
  private int endRow;
  private long firstPageOffset;
  private long endOffset;

  /** Subscribers that keep up all share this one's frame, and copy nothing. */
  private @Nullable Entry newest;

  HeldFrames(Pages pool) {
    this.pool = pool;
  }

  boolean isEmpty() {
    return firstRow == endRow;
  }

  long firstCpi() {
    return cell(firstRow, FIRST_CPI);
  }

  void add(Entry entry) {
    if (endRow * COLUMNS == index.length) {
      resizeIndex();
    }
    byte[] frame = entry.frame();
    int at = endRow * COLUMNS;
    index[at + FIRST_CPI] = entry.firstCpi();
    index[at + CAUSE] = entry.cause() == null ? NO_CAUSE : entry.cause().getNumber();
    index[at + OFFSET] = endOffset;
    index[at + LENGTH] = frame.length;
    if (frame.length > MAX_PAGED_BYTES) {
      largeFramesByCpi.put(entry.firstCpi(), frame);
    } else {
      while (firstPageOffset + (long) pages.size() * PAGE_BYTES < endOffset + frame.length) {
        pages.add(pool.take());
      }
      copy(endOffset, frame, ByteBuffer::put);
      endOffset += frame.length;
    }
    endRow++;
    newest = entry;
  }

  /** Returns the entry that covers a published CPI, or null if that is no longer held. */
  @Nullable Entry find(long cpi) {
    if (newest == null || cpi < firstCpi()) {
      return null;
    }
    if (cpi >= newest.firstCpi()) {
      return newest;
    }
    int row = rowOf(cpi);
    long firstCpi = cell(row, FIRST_CPI);
    Gap.Cause cause = Gap.Cause.forNumber((int) cell(row, CAUSE));
    return new Entry(firstCpi, cell(row + 1, FIRST_CPI) - firstCpi, cause, frame(row));
  }

  /** Drops the oldest entries until so much memory is freed or none is left; returns how much. */
  long trim(long wantedBytes) {
    long freed = 0;
    for (; freed < wantedBytes && !isEmpty(); firstRow++) {
      freed += cell(firstRow, LENGTH) + ENTRY_OVERHEAD_BYTES;
      largeFramesByCpi.remove(firstCpi());
    }
    if (isEmpty()) {
      newest = null;
      endOffset = firstPageOffset + (long) pages.size() * PAGE_BYTES;
    }
    long neededFrom = isEmpty() ? endOffset : cell(firstRow, OFFSET);
    List<ByteBuffer> unused = pages.subList(0, (int) ((neededFrom - firstPageOffset) / PAGE_BYTES));
    firstPageOffset += (long) unused.size() * PAGE_BYTES;
    unused.forEach(pool::giveBack);
    unused.clear();
    if (4 * (endRow - firstRow) * COLUMNS < index.length) {
      resizeIndex();
    }
    return freed;
  }

  /** Returns the last row that begins at or before the CPI. */
  private int rowOf(long cpi) {
    int low = firstRow;
    int high = endRow - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (cell(middle, FIRST_CPI) <= cpi) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private byte[] frame(int row) {
    int length = (int) cell(row, LENGTH);
    if (length > MAX_PAGED_BYTES) {
      return requireNonNull(largeFramesByCpi.get(cell(row, FIRST_CPI)));
    }
    byte[] frame = new byte[length];
    copy(cell(row, OFFSET), frame, ByteBuffer::get);
    return frame;
  }

  private interface Transfer {
    void run(ByteBuffer page, int inPage, byte[] frame, int inFrame, int length);
  }

  private void copy(long offset, byte[] frame, Transfer transfer) {
    for (int done = 0; done < frame.length; ) {
      long from = offset + done - firstPageOffset;
      int inPage = (int) (from % PAGE_BYTES);
      int length = Math.min(frame.length - done, PAGE_BYTES - inPage);
      transfer.run(pages.get((int) (from / PAGE_BYTES)), inPage, frame, done, length);
      done += length;
    }
  }

  /** Moves the rows to the front of an index with room for as many again. */
  private void resizeIndex() {
    int rows = endRow - firstRow;
    index = Arrays.copyOfRange(index, firstRow * COLUMNS, (firstRow + 2 * rows + 1) * COLUMNS);
    firstRow = 0;
    endRow = rows;
  }

  private long cell(int row, int column) {
    return index[row * COLUMNS + column];
  }
}
