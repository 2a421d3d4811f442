/** Jazzer's targets, which only the profile {@code fuzz} compiles. */
@NullMarked
package dev.warren.internal.conformance.fuzz;

import org.jspecify.annotations.NullMarked;
