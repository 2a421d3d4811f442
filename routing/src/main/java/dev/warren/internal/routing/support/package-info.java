/** Small parts that the exchange types and the router share. */
@NullMarked
package dev.warren.internal.routing.support;

import org.jspecify.annotations.NullMarked;
