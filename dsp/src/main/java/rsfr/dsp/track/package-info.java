/** Groups scatterers into targets, and follows them from CPI to CPI. */
@NullMarked
package rsfr.dsp.track;

import org.jspecify.annotations.NullMarked;
