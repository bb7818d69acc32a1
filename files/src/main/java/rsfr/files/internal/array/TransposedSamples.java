package rsfr.files.internal.array;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import org.apache.commons.io.IOUtils;
import rsfr.files.internal.io.Numbers;

/**
 * Reads pulse by pulse a matrix that is stored gate by gate, as MATLAB stores one. The matrix goes
 * to a temporary file, and comes back in tiles of a fixed size.
 */
public final class TransposedSamples implements Numbers {
  private static final int SAMPLE_BYTES = 2 * Float.BYTES;
  private static final int TILE_BYTES = 8 << 20;

  private final long pulses;
  private final int gates;
  private final int tilePulses;
  private final ByteBuffer tile;
  private final FileChannel spool;
  private long tileStart;
  private int pulseInTile;
  private int positionInPulse;

  public TransposedSamples(StoredArray matrix, long pulses, int gates) throws IOException {
    this(matrix, pulses, gates, Math.max(1, TILE_BYTES / SAMPLE_BYTES / gates));
  }

  public TransposedSamples(StoredArray matrix, long pulses, int gates, int maxTilePulses)
      throws IOException {
    this.pulses = pulses;
    this.gates = gates;
    this.tilePulses = (int) Math.min(pulses, maxTilePulses);
    this.tile = ByteBuffer.allocate(tilePulses * gates * SAMPLE_BYTES);
    this.spool = FileChannel.open(Files.createTempFile("rsfr", null), READ, WRITE, DELETE_ON_CLOSE);
    try {
      copyToSpool(matrix);
      loadTile();
    } catch (IOException e) {
      spool.close();
      throw e;
    }
  }

  @Override
  public double next() throws IOException {
    if (positionInPulse == 2 * gates) {
      positionInPulse = 0;
      if (++pulseInTile == tilePulses) {
        pulseInTile = 0;
        tileStart += tilePulses;
        loadTile();
      }
    }
    int gate = positionInPulse / 2;
    int part = positionInPulse++ % 2;
    return tile.getFloat((gate * tilePulses + pulseInTile) * SAMPLE_BYTES + part * Float.BYTES);
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }

  private void copyToSpool(StoredArray matrix) throws IOException {
    try (Numbers numbers = matrix.source().open()) {
      for (long left = 2 * pulses * gates; left > 0; ) {
        for (tile.clear(); left > 0 && tile.hasRemaining(); left--) {
          tile.putFloat((float) numbers.next());
        }
        for (tile.flip(); tile.hasRemaining(); ) {
          spool.write(tile);
        }
      }
    }
    tile.clear();
  }

  private void loadTile() throws IOException {
    int bytes = (int) Math.min(tilePulses, pulses - tileStart) * SAMPLE_BYTES;
    for (int gate = 0; gate < gates; gate++) {
      spool.position((gate * pulses + tileStart) * SAMPLE_BYTES);
      IOUtils.readFully(spool, tile.slice(gate * tilePulses * SAMPLE_BYTES, bytes));
    }
  }
}
