package rsfr.files.internal.sigmf;

import static rsfr.files.internal.io.BadFileException.quote;
import static rsfr.files.internal.sigmf.SigmfKeys.ARCHIVE_SUFFIX;
import static rsfr.files.internal.sigmf.SigmfKeys.DATA_SUFFIX;
import static rsfr.files.internal.sigmf.SigmfKeys.META_SUFFIX;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarFile;
import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;
import rsfr.files.internal.io.ByteSource;

/** Finds a SigMF recording's metadata and samples, side by side or inside an archive. */
interface SigmfParts {
  ByteSource meta() throws IOException;

  /** Returns the samples, which have another name where {@code core:dataset} gives one. */
  ByteSource data(@Nullable String dataset) throws IOException;

  /** Takes the name of either file, the name that they share, or that of an archive. */
  static SigmfParts of(Path file) throws IOException {
    String name = String.valueOf(file.getFileName());
    return name.toLowerCase(Locale.ROOT).endsWith(ARCHIVE_SUFFIX) && Files.isRegularFile(file)
        ? Archive.list(file)
        : new Pair(file.resolveSibling(baseName(name) + META_SUFFIX));
  }

  /** Returns a name without the suffix of a SigMF file. */
  static String baseName(String name) {
    return name.replaceFirst("\\.sigmf(-meta|-data)?$", "");
  }

  /** Two files in one directory. */
  record Pair(Path metaFile) implements SigmfParts {
    @Override
    public ByteSource meta() throws IOException {
      return sibling(String.valueOf(metaFile.getFileName()));
    }

    @Override
    public ByteSource data(@Nullable String dataset) throws IOException {
      if (dataset != null && !dataset.matches("[^/\\\\:\\p{Cc}]+")) {
        throw new BadFileException(
            "core:dataset must name a file in the same directory, but is %s", quote(dataset));
      }
      String base = baseName(String.valueOf(metaFile.getFileName()));
      return sibling(dataset == null ? base + DATA_SUFFIX : dataset);
    }

    private ByteSource sibling(String name) throws IOException {
      Path file = metaFile.resolveSibling(name);
      if (!Files.isRegularFile(file)) {
        throw new BadFileException("needs %s beside it, which is not there", quote(name));
      }
      return ByteSource.of(file);
    }
  }

  /** A tar file, which is read in place. */
  record Archive(Path file, List<TarArchiveEntry> entries) implements SigmfParts {
    static Archive list(Path file) throws IOException {
      try (TarFile tar = new TarFile(file)) {
        return new Archive(file, tar.getEntries());
      } catch (IOException | RuntimeException e) {
        // The library reports some damaged headers with unchecked exceptions.
        throw new BadFileException(
            "is cut short, or is not the uncompressed tar file that a SigMF archive is (%s)",
            e.getMessage());
      }
    }

    @Override
    public ByteSource meta() throws IOException {
      return only(META_SUFFIX);
    }

    @Override
    public ByteSource data(@Nullable String dataset) throws IOException {
      return only(dataset == null ? DATA_SUFFIX : dataset);
    }

    private ByteSource only(String suffix) throws BadFileException {
      // macOS adds a "._" twin to each file that it archives.
      List<TarArchiveEntry> found =
          entries.stream()
              .filter(entry -> entry.isFile() && entry.getName().endsWith(suffix))
              .filter(entry -> !("/" + entry.getName()).contains("/._"))
              .toList();
      if (found.isEmpty()) {
        throw new BadFileException("holds no %s file, so it may be cut short", quote(suffix));
      } else if (found.size() > 1) {
        throw new BadFileException(
            "holds %d recordings; unpack it with tar, and name one of them", found.size());
      } else if (found.get(0).isSparse()) {
        throw new BadFileException("holds a sparse file; unpack it with tar first");
      }
      return new ByteSource(file, found.get(0).getDataOffset(), found.get(0).getSize());
    }
  }
}
