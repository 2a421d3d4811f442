/** Who is calling, and what they may do. */
@NullMarked
package dev.warren.internal.broker.access;

import org.jspecify.annotations.NullMarked;
