/** The same workloads on Warren and on a peer. */
@NullMarked
package dev.warren.internal.benchmarks.compare;

import org.jspecify.annotations.NullMarked;
