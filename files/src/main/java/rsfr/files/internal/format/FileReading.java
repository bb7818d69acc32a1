package rsfr.files.internal.format;

import java.io.IOException;
import java.util.List;

/**
 * One way to read a file.
 *
 * @param choice a sentence that says which, with the flag that would choose it
 * @param usual the sentence is needless if no other way fits
 */
public record FileReading(String choice, boolean usual, Opener opener) {
  /** Opens the file, or throws {@link BadFileException} if it cannot be read in this way. */
  public interface Opener {
    PulseFile open(ReadOptions options) throws IOException;
  }

  public static List<FileReading> only(Opener opener) {
    return List.of(new FileReading("", true, opener));
  }
}
