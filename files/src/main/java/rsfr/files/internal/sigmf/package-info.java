/** Reads SigMF with {@link SigmfFile}, and saves a live feed in it with {@link Recorder}. */
@NullMarked
package rsfr.files.internal.sigmf;

import org.jspecify.annotations.NullMarked;
