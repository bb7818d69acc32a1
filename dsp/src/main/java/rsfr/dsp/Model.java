package rsfr.dsp;

import java.io.IOException;
import java.nio.file.Path;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.internal.network.Networks;

/**
 * Trained weights, held in memory. Immutable, so any number of detectors and threads may share one.
 * Not for users to implement.
 */
public interface Model {
  /** Returns the agile network that ships in this library. It serves any waveform and hop code. */
  static Model pretrained() {
    return new LoadedModel(Networks.pretrained());
  }

  /**
   * Reads a file that {@code rsfr train} wrote. A fixed-code network serves the CPIs whose code it
   * was trained for, and the pre-trained agile network serves the rest.
   *
   * @throws IOException naming the file and the cause, if it is damaged or of another kind
   */
  static Model read(Path file) throws IOException {
    return new LoadedModel(ModelFile.read(file, Networks::from));
  }

  String name();

  /** Returns a checksum in hexadecimal, which tells one set of weights from another. */
  String fingerprint();
}
