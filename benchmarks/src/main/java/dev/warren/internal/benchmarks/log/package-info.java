/** Microbenchmarks of the message log. */
@NullMarked
package dev.warren.internal.benchmarks.log;

import org.jspecify.annotations.NullMarked;
