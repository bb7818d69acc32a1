package rsfr.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import rsfr.dsp.Model;
import rsfr.dsp.internal.network.AgileWeights;

/** Gives a study's own weights to the detector the way a user would: through a file. */
final class TrialModels {
  private TrialModels() {}

  static Model of(AgileWeights weights) throws IOException {
    Path file = Files.createTempFile("rsfr", ".model");
    try {
      Files.write(file, weights.toFile().encode());
      return Model.read(file);
    } finally {
      Files.delete(file);
    }
  }
}
