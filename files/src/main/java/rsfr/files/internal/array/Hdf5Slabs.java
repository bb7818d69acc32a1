package rsfr.files.internal.array;

import io.jhdf.HdfFile;
import io.jhdf.dataset.DatasetBase;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import rsfr.files.internal.io.BadFileException;

/** The bytes of a chunked dataset in row-major order, unpacked a slab at a time. */
final class Hdf5Slabs extends InputStream {
  private static final int SLAB_BYTES = 8 << 20;

  private final HdfFile root;
  private final DatasetBase dataset;
  private final long[] lengths;
  private final long[] start;

  /** Slabs are whole along the axes after this one, and one thick along those before it. */
  private int axis;

  private long bytesPerIndex;
  private ByteBuffer slab = ByteBuffer.allocate(0);

  Hdf5Slabs(Path file, String path) throws BadFileException {
    this.root = new HdfFile(file);
    try {
      this.dataset = (DatasetBase) root.getDatasetByPath(path);
    } catch (RuntimeException e) {
      root.close();
      throw Hdf5Arrays.unreadable(e);
    }
    this.lengths = dataset.getDimensionsAsLong();
    this.start = new long[lengths.length];
    bytesPerIndex = dataset.getDataType().getSize();
    for (axis = lengths.length - 1; axis > 0 && bytesPerIndex * lengths[axis] <= SLAB_BYTES; ) {
      bytesPerIndex *= lengths[axis--];
    }
  }

  @Override
  public int read() throws IOException {
    return hasBytes() ? Byte.toUnsignedInt(slab.get()) : -1;
  }

  @Override
  public int read(byte[] into, int offset, int most) throws IOException {
    if (!hasBytes()) {
      return -1;
    }
    int count = Math.min(most, slab.remaining());
    slab.get(into, offset, count);
    return count;
  }

  @Override
  public void close() {
    root.close();
  }

  private boolean hasBytes() throws BadFileException {
    try {
      if (!slab.hasRemaining() && start[0] < lengths[0]) {
        load();
      }
    } catch (RuntimeException e) {
      throw Hdf5Arrays.unreadable(e);
    }
    return slab.hasRemaining();
  }

  private void load() {
    int[] size = new int[lengths.length];
    Arrays.setAll(size, a -> a < axis ? 1 : (int) lengths[a]);
    size[axis] =
        (int) Math.min(lengths[axis] - start[axis], Math.max(1, SLAB_BYTES / bytesPerIndex));
    slab = dataset.getSliceDataBuffer(start.clone(), size).rewind();
    start[axis] += size[axis];
    for (int a = axis; a > 0 && start[a] == lengths[a]; a--) {
      start[a] = 0;
      start[a - 1]++;
    }
  }
}
