package rsfr.files.internal.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** The formats that are read, told apart by the end of a file's name. */
public enum FileKind {
  SIGMF,
  MAT,
  NPZ,
  NPY,
  CSV;

  public static FileKind of(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw Files.exists(file)
          ? new BadFileException("is not a regular file")
          : new NoSuchFileException(file.toString());
    } else if (Files.size(file) == 0 && !file.toString().endsWith(".sigmf-data")) {
      throw new BadFileException("is empty");
    }
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "sigmf", "sigmf-meta", "sigmf-data" -> SIGMF;
      case "mat" -> MAT;
      case "npz" -> NPZ;
      case "npy" -> NPY;
      case "csv", "tsv", "txt" -> CSV;
      case "gz", "xz", "zip", "tgz" -> throw new BadFileException("is compressed; unpack it first");
      default ->
          throw new BadFileException(
              "has a name that ends in none of .sigmf-meta, .sigmf-data, .sigmf, .mat, .npz and"
                  + " .csv, which are the formats that rsfr reads");
    };
  }
}
