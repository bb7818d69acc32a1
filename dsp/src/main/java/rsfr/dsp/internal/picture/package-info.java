/**
 * Pictures of a CPI for people, made without the detector. Internal: it may change in any release.
 */
@NullMarked
package rsfr.dsp.internal.picture;

import org.jspecify.annotations.NullMarked;
