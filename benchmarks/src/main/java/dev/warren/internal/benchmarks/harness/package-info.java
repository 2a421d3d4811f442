/** What the benchmarks share: brokers, clients and measuring. */
@NullMarked
package dev.warren.internal.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
