/**
 * A file's pulses as it states them. Each format is a {@link PulseFile} that streams in constant
 * memory. CSV and matrices are here, and SigMF has a package of its own.
 */
@NullMarked
package rsfr.files.internal.format;

import org.jspecify.annotations.NullMarked;
