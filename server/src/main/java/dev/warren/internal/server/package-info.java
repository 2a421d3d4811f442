/** Wires a node's parts together. Internal. */
@NullMarked
package dev.warren.internal.server;

import org.jspecify.annotations.NullMarked;
