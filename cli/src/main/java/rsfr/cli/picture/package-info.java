/** Draws detections and tracks, as SVG or PNG. */
@NullMarked
package rsfr.cli.picture;

import org.jspecify.annotations.NullMarked;
