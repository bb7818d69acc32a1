/**
 * Opens a file of any format as a {@link Recording}, to replay it or to find its scatterers, and
 * reads the files that describe its front end. Objects here and below are for one thread unless
 * they say otherwise.
 */
@NullMarked
package rsfr.files.internal;

import org.jspecify.annotations.NullMarked;
