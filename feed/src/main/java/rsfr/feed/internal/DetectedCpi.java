package rsfr.feed.internal;

import rsfr.dsp.Findings;

/**
 * A CPI that the detector has finished with, on its way to the {@link OrderedStage}.
 *
 * @param timeUnixNs the time of the CPI's middle
 * @param timedByFeed whether that time is the feed's own, and not one taken from its arrival
 * @param samplesClipped samples of an integer format that stood at full scale
 */
public record DetectedCpi(
    long number, long timeUnixNs, boolean timedByFeed, int samplesClipped, Findings findings) {}
