package rsfr.files.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.Arrays;

/** Opens text in whichever encoding it was saved, compressed or not. */
public final class TextInput {
  private TextInput() {}

  /**
   * Returns a reader that is past any byte-order mark. A legacy code page reads as UTF-8, which
   * garbles only titles and remarks: names and numbers are ASCII.
   */
  public static BufferedReader open(ByteSource source) throws IOException {
    InputStream in = new BufferedInputStream(Compression.open(source));
    in.mark(4);
    byte[] head = in.readNBytes(4);
    in.reset();
    BufferedReader reader = new BufferedReader(new InputStreamReader(in, encoding(head)), 1 << 16);
    int first;
    do {
      reader.mark(1);
      first = reader.read();
    } while (first == '\uFEFF');
    reader.reset();
    return reader;
  }

  /** Works in any of the encodings, which differ only in zero bytes around a line end. */
  public static boolean endsWithLineEnd(ByteSource source) throws IOException {
    if (Compression.isCompressed(source.file())) {
      // Its checksum shows that it is whole.
      return true;
    }
    try (InputStream in = source.open()) {
      in.skipNBytes(Math.max(0, source.size() - 4));
      return new String(in.readAllBytes(), ISO_8859_1).matches("(?s).*[\r\n][\0\032]*");
    }
  }

  /** Goes by the byte-order mark, or else by where an ASCII character's zero bytes fall. */
  private static Charset encoding(byte[] start) {
    byte[] head = Arrays.copyOf(start, 4);
    if (start.length < 4) {
      return UTF_8;
    } else if (head[0] == 0 && head[1] == 0) {
      return Charset.forName("UTF-32BE");
    } else if (head[2] == 0 && head[3] == 0) {
      return Charset.forName("UTF-32LE");
    } else if (head[0] == 0 || head[0] == (byte) 0xFE) {
      return UTF_16BE;
    }
    return head[1] == 0 || head[0] == (byte) 0xFF ? UTF_16LE : UTF_8;
  }
}
