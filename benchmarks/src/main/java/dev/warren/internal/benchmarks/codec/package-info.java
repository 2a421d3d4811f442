/** Microbenchmarks of AMQP's encoding. */
@NullMarked
package dev.warren.internal.benchmarks.codec;

import org.jspecify.annotations.NullMarked;
