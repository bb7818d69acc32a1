/**
 * What the readers of users' files share: bytes, text, numbers, names and faults. They know nothing
 * of waveforms. Objects here and below are for one thread.
 */
@NullMarked
package rsfr.files.internal.io;

import org.jspecify.annotations.NullMarked;
