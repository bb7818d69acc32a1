/**
 * Finds the points and bodies of one gate, in whitened samples. Positions are in resolution cells.
 * Internal: it may change in any release.
 */
@NullMarked
package rsfr.dsp.internal.search;

import org.jspecify.annotations.NullMarked;
