/** The routing table, which follows the topology and takes messages through its exchanges. */
@NullMarked
package dev.warren.internal.routing;

import org.jspecify.annotations.NullMarked;
