package rsfr.dsp;

import rsfr.dsp.internal.network.Networks;

/** The one implementation of {@link Model}. */
record LoadedModel(Networks networks) implements Model, Networks.Holder {
  @Override
  public String name() {
    return networks.name();
  }

  @Override
  public String fingerprint() {
    return networks.fingerprint();
  }
}
