package rsfr.files.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Numbers of one binary type, from a stream that it owns. */
public final class BinaryNumbers implements Numbers {
  private final InputStream in;
  private final NumberType type;
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).limit(0);

  public BinaryNumbers(InputStream in, NumberType type, ByteOrder order) {
    this.in = in;
    this.type = type;
    buffer.order(order);
  }

  @Override
  public double next() throws IOException {
    if (buffer.remaining() < type.bytes) {
      refill();
    }
    return type.get(buffer);
  }

  @Override
  public void skip(long count) throws IOException {
    skipBytes(count * type.bytes);
  }

  public void skipBytes(long count) throws IOException {
    int buffered = (int) Math.min(count, buffer.remaining());
    buffer.position(buffer.position() + buffered);
    if (count > buffered) {
      in.skipNBytes(count - buffered);
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private void refill() throws IOException {
    buffer.compact();
    int read = in.readNBytes(buffer.array(), buffer.position(), buffer.remaining());
    buffer.position(buffer.position() + read).flip();
    if (buffer.remaining() < type.bytes) {
      throw new BadFileException("is cut short in the middle of its numbers");
    }
  }
}
