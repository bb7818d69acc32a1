package rsfr.files.internal.format;

import org.jspecify.annotations.Nullable;
import rsfr.files.internal.io.BadFileException;

/** Lengths in a file that do not agree, at least with one meaning of its axes. */
public final class MisfitException extends BadFileException {
  private static final long serialVersionUID = 1;

  public MisfitException(String format, @Nullable Object... values) {
    super(format, values);
  }
}
