package rsfr.server.internal.publish;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/**
 * Memory outside the heap, in pages that are used again and again. It grows as far as it is asked
 * to, so the {@link History} is what limits it. Guarded by the {@link Broker}.
 */
final class Pages {
  static final int PAGE_BYTES = 4 << 10;

  /** Pages are cut from larger buffers, because each of those costs a call to the system. */
  private static final int PAGES_PER_BUFFER = 64;

  private final ArrayDeque<ByteBuffer> free = new ArrayDeque<>();
  private long bytes;

  ByteBuffer take() {
    if (free.isEmpty()) {
      ByteBuffer buffer = ByteBuffer.allocateDirect(PAGES_PER_BUFFER * PAGE_BYTES);
      bytes += buffer.capacity();
      for (int page = 0; page < PAGES_PER_BUFFER; page++) {
        free.push(buffer.slice(page * PAGE_BYTES, PAGE_BYTES));
      }
    }
    return free.pop();
  }

  void giveBack(ByteBuffer page) {
    free.push(page);
  }

  /** Returns how much has ever been in use at once, rounded up. */
  long bytes() {
    return bytes;
  }
}
