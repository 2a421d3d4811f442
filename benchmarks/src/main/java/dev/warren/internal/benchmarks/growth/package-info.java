/** How costs change from a usual size to ten times it. */
@NullMarked
package dev.warren.internal.benchmarks.growth;

import org.jspecify.annotations.NullMarked;
