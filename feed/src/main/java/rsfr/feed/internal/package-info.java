/**
 * From wire messages to the detector's types and back, with no sockets. Internal: it may change in
 * any release.
 */
@NullMarked
package rsfr.feed.internal;

import org.jspecify.annotations.NullMarked;
