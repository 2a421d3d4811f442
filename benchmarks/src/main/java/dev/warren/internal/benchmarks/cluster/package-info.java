/** Benchmarks of whole clusters. Internal. */
@NullMarked
package dev.warren.internal.benchmarks.cluster;

import org.jspecify.annotations.NullMarked;
