package rsfr.server.internal.compute;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rsfr.dsp.Model;

/** The model in service. Any thread may get it, and one thread may reload it. */
public final class ModelSource implements Supplier<Model> {
  private final @Nullable Path file;
  private volatile Model model;
  private List<?> version = List.of();

  /** Reads the file, or takes the pre-trained model if there is none. */
  public ModelSource(@Nullable Path file) throws IOException {
    this.file = file;
    if (file == null) {
      model = Model.pretrained();
    } else {
      version = versionOf(file);
      model = Model.read(file);
    }
  }

  @Override
  public Model get() {
    return model;
  }

  boolean hasFile() {
    return file != null;
  }

  /**
   * Reads the file again if it has changed, and returns whether another model is now in service.
   *
   * @throws IOException once for each bad version of the file; the old model stays
   */
  boolean reloadIfChanged() throws IOException {
    if (file == null) {
      return false;
    }
    List<?> latest = versionOf(file);
    if (latest.equals(version)) {
      return false;
    }
    version = latest;
    Model read = Model.read(file);
    if (read.fingerprint().equals(model.fingerprint())) {
      return false;
    }
    model = read;
    return true;
  }

  private static List<?> versionOf(Path file) {
    try {
      var stat = Files.readAttributes(file, BasicFileAttributes.class);
      return Arrays.asList(
          stat.fileKey(), stat.lastModifiedTime(), stat.size(), Files.isReadable(file));
    } catch (IOException e) {
      return List.of(); // Reading the file will say what is wrong.
    }
  }
}
