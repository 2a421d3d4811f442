/**
 * The replicated topology: vhosts, users and all that they hold, and the rules for changing them.
 */
@NullMarked
package dev.warren.internal.topology;

import org.jspecify.annotations.NullMarked;
