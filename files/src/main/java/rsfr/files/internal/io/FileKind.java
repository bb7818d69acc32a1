package rsfr.files.internal.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The formats that are read, told apart by the end of a file's name. */
public enum FileKind {
  SIGMF("sigmf(-meta|-data|\\.zip|\\.tar)?"),
  MAT("mat"),
  HDF5("h5|hdf5?|he5"),
  NPZ("npz"),
  NPY("npy"),
  CSV("csv|tsv|txt"),
  TOUCHSTONE("s\\d{1,2}p|ts|snp"),
  WAV("wav|rf64"),
  BARE("[cf][cf](32|64)|[sc][cs](8|16|32)|c[iu](8|16|32)|cfile|bin|dat|raw|iq");

  private final String endings;

  FileKind(String endings) {
    this.endings = endings;
  }

  /** Returns the kind of a file that exists and is not empty. */
  public static FileKind of(Path file) throws IOException {
    return of(file, null);
  }

  /** Does the same, with a kind for a file whose name tells nothing. */
  public static FileKind of(Path file, @Nullable FileKind otherwise) throws IOException {
    requireContent(file);
    String name = Compression.plainName(file);
    for (FileKind kind : values()) {
      if (name.matches("(?s).*\\.(" + kind.endings + ")")) {
        return kind;
      }
    }
    if (otherwise != null) {
      return otherwise;
    }
    throw new BadFileException(
        name.matches("(?s).*\\.(zip|tgz|tar|7z)")
            ? "is an archive; unpack it first"
            : "has a name that ends in none of .sigmf-meta, .sigmf, .mat, .h5, .npz, .npy, .csv,"
                + " .s1p, .wav and .cf32, the formats that rsfr reads; bare samples need"
                + " --datatype");
  }

  private static void requireContent(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw Files.exists(file)
          ? new BadFileException("is not a regular file")
          : new NoSuchFileException(file.toString());
    } else if (Files.size(file) == 0 && !Compression.plainName(file).endsWith(".sigmf-data")) {
      throw new BadFileException("is empty");
    }
  }
}
