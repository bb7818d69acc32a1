package rsfr.dsp.internal.search;

import rsfr.dsp.Detection;

/**
 * A scatterer as one gate sees it.
 *
 * @param phaseRad the echo's phase at the centre frequency and the middle of the CPI, up to its
 *     sign; NaN for a peak of a body, which blends several scatterers
 */
public record GateDetection(Detection detection, double phaseRad) {}
