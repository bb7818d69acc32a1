package rsfr.files.internal.array;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static rsfr.files.internal.io.BadFileException.quote;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.BinaryNumbers;
import rsfr.files.internal.io.NumberType;

/** Lists the numeric arrays in NumPy's files. It never unpickles. */
public final class NumpyArrays {
  private static final String MAGIC = "\u0093NUMPY";
  private static final int MAX_HEADER_BYTES = 1 << 16;
  private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|])([iufc])(\\d{1,2})'");
  private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d,L ]{0,400})\\)");
  private static final Pattern FORTRAN_ORDER = Pattern.compile("'fortran_order':\\s*True");

  private interface Opener {
    InputStream open() throws IOException;
  }

  private NumpyArrays() {}

  public static List<StoredArray> inNpy(Path file) throws IOException {
    return array("array", () -> Files.newInputStream(file), Files.size(file)).stream().toList();
  }

  public static List<StoredArray> inNpz(Path file) throws IOException {
    List<StoredArray> arrays = new ArrayList<>();
    try (ZipFile zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        String name = entry.getName();
        if (name.endsWith(".npy")) {
          long size = verifiedSize(zip, entry);
          array(name.substring(0, name.length() - 4), () -> openEntry(file, name), size)
              .ifPresent(arrays::add);
        }
      }
    } catch (EOFException | IllegalArgumentException e) {
      // The JDK reports a name that is not UTF-8 with the second of these.
      throw new ZipException(e.toString());
    }
    return arrays;
  }

  /** ZipFile does not check an entry's CRC itself. */
  private static long verifiedSize(ZipFile zip, ZipEntry entry) throws IOException {
    try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
      long size = in.transferTo(OutputStream.nullOutputStream());
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new BadFileException("%s does not match its checksum", quote(entry.getName()));
      }
      return size;
    }
  }

  private static InputStream openEntry(Path file, String name) throws IOException {
    ZipFile zip = new ZipFile(file.toFile());
    return new FilterInputStream(zip.getInputStream(zip.getEntry(name))) {
      @Override
      public void close() throws IOException {
        zip.close();
      }
    };
  }

  /** Returns nothing for text, objects, records and other types that hold no plain numbers. */
  private static Optional<StoredArray> array(String name, Opener opener, long fileBytes)
      throws IOException {
    String header;
    try (InputStream in = opener.open()) {
      header = readHeader(name, in);
    }
    Matcher type = TYPE.matcher(header);
    Matcher lengths = SHAPE.matcher(header);
    if (!type.find() || !lengths.find()) {
      return Optional.empty();
    }
    boolean complex = type.group(2).equals("c");
    int elementBytes = Integer.parseInt(type.group(3));
    List<Long> shape =
        Pattern.compile("\\d+")
            .matcher(lengths.group(1))
            .results()
            .map(length -> (long) Double.parseDouble(length.group()))
            .toList();
    long size = StoredArray.size(shape);
    if (size < 0 || size * elementBytes > fileBytes - header.length()) {
      throw new BadFileException("%s is cut short", quote(name));
    }
    ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    boolean columnMajor = FORTRAN_ORDER.matcher(header).find();
    return NumberType.named(complex ? "f" + 4 * elementBytes : type.group(2) + 8 * elementBytes)
        .map(
            part ->
                new StoredArray(
                    name,
                    shape,
                    columnMajor,
                    complex,
                    () -> {
                      BinaryNumbers numbers = new BinaryNumbers(opener.open(), part, order);
                      numbers.skipBytes(header.length());
                      return numbers;
                    }));
  }

  /** Returns all that comes before the elements, one character to a byte. */
  private static String readHeader(String name, InputStream in) throws IOException {
    byte[] start = in.readNBytes(12);
    String text = new String(start, ISO_8859_1);
    if (start.length < 12 || !text.startsWith(MAGIC)) {
      throw new BadFileException("%s is not a NumPy array", quote(name));
    }
    ByteBuffer fields = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
    // Version 1 gives the length in two bytes, and later versions in four.
    int rest = start[6] == 1 ? fields.getChar(8) - 2 : fields.getInt(8);
    if (rest < 0 || rest > MAX_HEADER_BYTES) {
      throw new BadFileException("%s has a damaged header", quote(name));
    }
    return text + new String(in.readNBytes(rest), ISO_8859_1);
  }
}
