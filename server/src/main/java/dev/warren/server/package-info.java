/** Runs a node inside another program. Public API. */
@NullMarked
package dev.warren.server;

import org.jspecify.annotations.NullMarked;
