/**
 * How each fault of a radar shows in its samples. A false sentence costs more than a missing one,
 * so every threshold here lies far outside what noise and targets do by chance.
 */
@NullMarked
package rsfr.feed.internal.symptom;

import org.jspecify.annotations.NullMarked;
