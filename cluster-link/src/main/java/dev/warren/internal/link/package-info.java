/** The one port through which nodes talk to each other. Internal. */
@NullMarked
package dev.warren.internal.link;

import org.jspecify.annotations.NullMarked;
