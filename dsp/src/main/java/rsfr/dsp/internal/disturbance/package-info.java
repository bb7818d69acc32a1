/**
 * Learns a CPI's clutter and interference from its own gates. Internal: it may change in any
 * release.
 */
@NullMarked
package rsfr.dsp.internal.disturbance;

import org.jspecify.annotations.NullMarked;
