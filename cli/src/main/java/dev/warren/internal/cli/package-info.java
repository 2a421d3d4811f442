/**
 * The {@code warren} command: finding the verb, parsing its arguments, reporting errors. Internal.
 */
@NullMarked
package dev.warren.internal.cli;

import org.jspecify.annotations.NullMarked;
