package rsfr.files.internal.io;

import static rsfr.files.internal.io.BadFileException.quote;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Lists the files in a zip file, having checked each against its checksum. */
public final class ZipMembers {
  /** One file, which can be opened any number of times. */
  public record Member(Path zipFile, String name, long size) {
    public InputStream open() throws IOException {
      ZipFile zip = new ZipFile(zipFile.toFile());
      return new FilterInputStream(zip.getInputStream(zip.getEntry(name))) {
        @Override
        public void close() throws IOException {
          zip.close();
        }
      };
    }
  }

  private ZipMembers() {}

  public static List<Member> in(Path file) throws IOException {
    List<Member> members = new ArrayList<>();
    try (ZipFile zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        members.add(new Member(file, entry.getName(), verifiedSize(zip, entry)));
      }
    } catch (IllegalArgumentException nameIsNotUtf8) {
      throw new ZipException(nameIsNotUtf8.toString());
    }
    return members;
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
}
