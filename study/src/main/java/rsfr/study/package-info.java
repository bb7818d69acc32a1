/** Random scenes and their scoring, for tests and benchmarks. It is no part of the product. */
@NullMarked
package rsfr.study;

import org.jspecify.annotations.NullMarked;
