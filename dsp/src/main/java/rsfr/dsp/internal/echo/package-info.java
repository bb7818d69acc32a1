/**
 * Small fits to one gate at a time, with which a receiver's faults are measured. They do not depend
 * on the detector.
 */
@NullMarked
package rsfr.dsp.internal.echo;

import org.jspecify.annotations.NullMarked;
