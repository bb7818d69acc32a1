package rsfr.dsp.internal.network;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import rsfr.dsp.internal.model.ModelFile;
import rsfr.dsp.sparse.NetworkKind;

/**
 * What a model holds.
 *
 * @param agile serves every CPI that {@code codeBound} does not fit
 */
public record Networks(AgileWeights agile, Optional<CodeBoundModel> codeBound, String fingerprint) {
  private static final String PRETRAINED = "/rsfr/dsp/pretrained/agile.model";

  /** How a model hands over its networks without naming them in the public API. */
  public interface Holder {
    Networks networks();
  }

  /** Returns the networks of a model. */
  public static Networks of(Object model) {
    if (model instanceof Holder holder) {
      return holder.networks();
    }
    throw new IllegalArgumentException("a Model must come from Model.pretrained or Model.read");
  }

  public static Networks pretrained() {
    try (InputStream in = Networks.class.getResourceAsStream(PRETRAINED)) {
      if (in == null) {
        throw new IOException("it is missing from the jar");
      }
      return from(ModelFile.decode(in.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot use " + PRETRAINED + ": " + e.getMessage(), e);
    }
  }

  public static Networks from(ModelFile file) throws IOException {
    String kind = file.text("kind");
    if (kind.equals(AgileWeights.KIND)) {
      return new Networks(AgileWeights.from(file), Optional.empty(), file.fingerprint());
    }
    if (kind.equals(NetworkKind.LISTA_TOEPLITZ.toString())) {
      return new Networks(
          pretrained().agile(), Optional.of(new FixedCodeModel(file)), file.fingerprint());
    }
    throw new IOException("the detector cannot run a model of kind " + kind);
  }

  public String name() {
    return codeBound.map(CodeBoundModel::name).orElse(agile.name());
  }
}
