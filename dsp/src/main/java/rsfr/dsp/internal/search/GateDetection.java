package rsfr.dsp.internal.search;

import rsfr.dsp.Detection;

/**
 * A scatterer as one gate sees it.
 *
 * @param phaseRad the echo's phase at the centre frequency and the middle of the CPI, up to its
 *     sign; NaN for a peak of a body, which blends several scatterers
 * @param isImplied whether it was not detected itself, but found beside a copy that was
 */
public record GateDetection(Detection detection, double phaseRad, boolean isImplied) {
  public GateDetection(Detection detection, double phaseRad) {
    this(detection, phaseRad, false);
  }
}
