/** Small helpers that several modules share. Internal. */
@NullMarked
package dev.warren.internal.common;

import org.jspecify.annotations.NullMarked;
