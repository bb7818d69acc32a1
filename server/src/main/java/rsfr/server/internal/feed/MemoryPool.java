package rsfr.server.internal.feed;

import java.util.concurrent.atomic.AtomicLong;
import rsfr.feed.internal.LimitException;

/** An allowance of memory, which is reserved before it is allocated. Any thread may call. */
public final class MemoryPool {
  private final long limitBytes;
  private final AtomicLong reserved = new AtomicLong();

  public MemoryPool(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  public long limitBytes() {
    return limitBytes;
  }

  public long reservedBytes() {
    return reserved.get();
  }

  public long freeBytes() {
    return limitBytes - reserved.get();
  }

  public boolean tryReserve(long bytes) {
    long before = reserved.getAndUpdate(now -> bytes > limitBytes - now ? now : now + bytes);
    return bytes <= limitBytes - before;
  }

  /** Reserves the memory, or throws a {@link LimitException} that says what it was for. */
  public void reserve(long bytes, String what) {
    if (!tryReserve(bytes)) {
      throw shortOf(bytes, what);
    }
  }

  public LimitException shortOf(long bytes, String what) {
    return new LimitException(
        "%s needs %d bytes of memory, but the server has %d free of its limit of %d"
            .formatted(what, bytes, freeBytes(), limitBytes));
  }

  public void release(long bytes) {
    reserved.addAndGet(-bytes);
  }
}
