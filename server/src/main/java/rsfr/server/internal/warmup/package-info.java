/**
 * Gets the JVM to compile the hot code before real pulses come. Internal: it may change in any
 * release.
 */
@NullMarked
package rsfr.server.internal.warmup;

import org.jspecify.annotations.NullMarked;
