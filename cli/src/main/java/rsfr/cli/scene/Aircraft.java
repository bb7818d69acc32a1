package rsfr.cli.scene;

import rsfr.dsp.sim.Body;

/**
 * One simulated aircraft at one instant.
 *
 * @param body whose range is that of its middle
 */
public record Aircraft(String name, Body body) {
  /** Of every aircraft that is more than a point. */
  static final double LENGTH_M = 11.4;

  public double lengthM() {
    return body.parts().size() > 1 ? LENGTH_M : 0;
  }
}
