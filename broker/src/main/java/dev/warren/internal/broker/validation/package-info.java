/** The checks that the receiving node makes before a command goes to the log. */
@NullMarked
package dev.warren.internal.broker.validation;

import org.jspecify.annotations.NullMarked;
