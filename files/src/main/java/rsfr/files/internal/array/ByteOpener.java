package rsfr.files.internal.array;

import java.io.IOException;
import java.io.InputStream;

/** Opens the same bytes any number of times. */
interface ByteOpener {
  InputStream open() throws IOException;
}
