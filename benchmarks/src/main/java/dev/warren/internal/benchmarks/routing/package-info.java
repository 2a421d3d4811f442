/** JMH benchmarks of the routing table. */
@NullMarked
package dev.warren.internal.benchmarks.routing;

import org.jspecify.annotations.NullMarked;
