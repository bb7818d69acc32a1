/** Streams the numeric arrays of MATLAB and NumPy files. */
@NullMarked
package rsfr.files.internal.array;

import org.jspecify.annotations.NullMarked;
