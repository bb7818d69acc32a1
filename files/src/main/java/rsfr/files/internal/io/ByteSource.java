package rsfr.files.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.input.BoundedInputStream;

/** A file, or a stretch of one, that can be read any number of times. */
public record ByteSource(Path file, long offset, long size) {
  public static ByteSource of(Path file) throws IOException {
    return new ByteSource(file, 0, Files.size(file));
  }

  /** Returns what follows the first bytes, which may be nothing. */
  public ByteSource from(long bytes) {
    return new ByteSource(file, offset + Math.min(bytes, size), Math.max(0, size - bytes));
  }

  /** Returns the first bytes, or all if there are fewer. */
  public ByteBuffer head(int bytes) throws IOException {
    try (InputStream in = open()) {
      return ByteBuffer.wrap(in.readNBytes(bytes));
    }
  }

  public InputStream open() throws IOException {
    SeekableByteChannel channel = Files.newByteChannel(file).position(offset);
    return BoundedInputStream.builder()
        .setInputStream(Channels.newInputStream(channel))
        .setMaxCount(size)
        .get();
  }
}
