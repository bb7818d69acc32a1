package rsfr.files.internal.array;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.IOUtils;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.BinaryNumbers;
import rsfr.files.internal.io.ByteSource;
import rsfr.files.internal.io.NumberType;
import rsfr.files.internal.io.Numbers;

/**
 * Lists the numeric arrays in a MAT-file of level 5, which MATLAB's -v6 and -v7 write. The
 * libraries for the format load a whole array; this streams it.
 */
public final class MatlabArrays {
  private static final int HEADER_BYTES = 128;
  private static final int TAG_BYTES = 8;
  private static final int MATRIX = 14;
  private static final int COMPRESSED = 15;
  private static final int FIRST_NUMERIC_CLASS = 6;
  private static final int LAST_NUMERIC_CLASS = 15;
  private static final int COMPLEX_FLAG = 0x800;
  private static final int MAX_FIELD_BYTES = 4096;
  private static final Map<Integer, NumberType> NUMBER_TYPES =
      Map.of(
          1,
          NumberType.I8,
          2,
          NumberType.U8,
          3,
          NumberType.I16,
          4,
          NumberType.U16,
          5,
          NumberType.I32,
          6,
          NumberType.U32,
          7,
          NumberType.F32,
          9,
          NumberType.F64,
          12,
          NumberType.I64,
          13,
          NumberType.U64);

  private final ByteOrder order;

  /**
   * The start of a data element.
   *
   * @param paddedBytes what the element takes up after its tag
   * @param content positioned at the element's first byte
   */
  private record Tag(int type, long bytes, long paddedBytes, InputStream content) {}

  private record Variable(ByteSource source, boolean compressed) {
    InputStream open() throws IOException {
      InputStream in = new BufferedInputStream(source.open());
      if (compressed) {
        in.skipNBytes(TAG_BYTES);
        return new InflaterInputStream(in);
      }
      return in;
    }
  }

  private MatlabArrays(ByteOrder order) {
    this.order = order;
  }

  public static List<StoredArray> in(Path file) throws IOException {
    ByteSource whole = ByteSource.of(file);
    String header;
    try (InputStream in = whole.open()) {
      header = new String(in.readNBytes(HEADER_BYTES), ISO_8859_1);
    }
    if (header.startsWith("MATLAB 7.3") || header.endsWith("\0\2IM")) {
      throw new BadFileException(
          "is in MATLAB's v7.3 format (HDF5), which rsfr does not read; save it again with"
              + " save(name, '-v7')");
    } else if (header.length() < HEADER_BYTES
        || !(header.endsWith("IM") || header.endsWith("MI"))) {
      throw new BadFileException("is not a MAT-file of -v6 or -v7; save it with save(name, '-v7')");
    }
    try {
      return new MatlabArrays(
              header.endsWith("IM") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN)
          .list(whole);
    } catch (EOFException e) {
      throw cutShort();
    }
  }

  private List<StoredArray> list(ByteSource whole) throws IOException {
    List<StoredArray> arrays = new ArrayList<>();
    for (long at = HEADER_BYTES; at < whole.size(); ) {
      Tag tag;
      try (InputStream in = new ByteSource(whole.file(), at, TAG_BYTES).open()) {
        tag = readTag(in);
      }
      var source = new ByteSource(whole.file(), at, TAG_BYTES + tag.bytes());
      if (at + source.size() > whole.size()) {
        throw cutShort();
      }
      describe(new Variable(source, tag.type() == COMPRESSED)).ifPresent(arrays::add);
      at += TAG_BYTES + (tag.type() == COMPRESSED ? tag.bytes() : tag.paddedBytes());
    }
    return arrays;
  }

  /** Returns nothing for text, cells, structs and other classes that are not numeric. */
  private Optional<StoredArray> describe(Variable variable) throws IOException {
    try (InputStream in = variable.open()) {
      if (readTag(in).type() != MATRIX) {
        throw damaged();
      }
      ByteBuffer flagField = readField(in);
      int flags = flagField.remaining() < Integer.BYTES ? 0 : flagField.getInt();
      if ((flags & 0xFF) < FIRST_NUMERIC_CLASS || (flags & 0xFF) > LAST_NUMERIC_CLASS) {
        return Optional.empty();
      }
      List<Long> shape = new ArrayList<>();
      for (ByteBuffer lengths = readField(in); lengths.remaining() >= Integer.BYTES; ) {
        shape.add((long) lengths.getInt());
      }
      String name = ISO_8859_1.decode(readField(in)).toString();
      boolean complex = (flags & COMPLEX_FLAG) != 0;
      for (int part = 0; part < (complex ? 2 : 1); part++) {
        Tag tag = readTag(in);
        if (tag.bytes() != StoredArray.size(shape) * numberType(tag).bytes) {
          throw damaged();
        }
        in.skipNBytes(tag.paddedBytes());
      }
      // The inflater checks its checksum only at the end.
      in.transferTo(OutputStream.nullOutputStream());
      StoredArray.Source elements =
          () ->
              complex
                  ? new Alternating(openPart(variable, 0), openPart(variable, 1))
                  : openPart(variable, 0);
      return Optional.of(new StoredArray(name, shape, true, complex, elements));
    }
  }

  /** Opens the real (0) or the imaginary (1) part, which come after the flags, shape and name. */
  private Numbers openPart(Variable variable, int part) throws IOException {
    InputStream in = variable.open();
    readTag(in);
    for (int skipped = 0; skipped < 3 + part; skipped++) {
      in.skipNBytes(readTag(in).paddedBytes());
    }
    Tag tag = readTag(in);
    if (tag.paddedBytes() == 0) {
      in.close();
    }
    return new BinaryNumbers(tag.content(), numberType(tag), order);
  }

  private Tag readTag(InputStream in) throws IOException {
    ByteBuffer tag = ByteBuffer.wrap(IOUtils.readFully(in, TAG_BYTES)).order(order);
    int type = tag.getInt(0);
    // Up to four bytes may be packed into the tag, with their count in the type's upper half.
    int packedBytes = type >>> 16;
    if (packedBytes > Integer.BYTES) {
      throw damaged();
    } else if (packedBytes > 0) {
      return new Tag(type & 0xFFFF, packedBytes, 0, new ByteArrayInputStream(tag.array(), 4, 4));
    }
    long bytes = Integer.toUnsignedLong(tag.getInt(4));
    return new Tag(type, bytes, (bytes + 7) / 8 * 8, in);
  }

  private ByteBuffer readField(InputStream in) throws IOException {
    Tag tag = readTag(in);
    if (tag.bytes() > MAX_FIELD_BYTES) {
      throw damaged();
    }
    byte[] field = IOUtils.readFully(tag.content(), (int) tag.bytes());
    in.skipNBytes(tag.paddedBytes() - tag.bytes());
    return ByteBuffer.wrap(field).order(order);
  }

  private static NumberType numberType(Tag tag) throws BadFileException {
    return Optional.ofNullable(NUMBER_TYPES.get(tag.type())).orElseThrow(MatlabArrays::damaged);
  }

  private static BadFileException damaged() {
    return new BadFileException("is a damaged MAT-file");
  }

  private static BadFileException cutShort() {
    return new BadFileException("is cut short in the middle of a variable");
  }

  /** Interleaves the real and imaginary parts, which MATLAB stores apart. */
  private static final class Alternating implements Numbers {
    private final Numbers real;
    private final Numbers imaginary;
    private boolean atReal;

    Alternating(Numbers real, Numbers imaginary) {
      this.real = real;
      this.imaginary = imaginary;
    }

    @Override
    public double next() throws IOException {
      atReal = !atReal;
      return (atReal ? real : imaginary).next();
    }

    @Override
    public void close() throws IOException {
      IOUtils.close(real, imaginary);
    }
  }
}
