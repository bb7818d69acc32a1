/** Finds and reads a table of I and Q in a CSV file, however it was saved. */
@NullMarked
package rsfr.files.internal.csv;

import org.jspecify.annotations.NullMarked;
