/** The chain of backends, and what one login may do. */
@NullMarked
package dev.warren.internal.auth;

import org.jspecify.annotations.NullMarked;
