/** The verbs that run nodes rather than talk to one, and a node process's log. Internal. */
@NullMarked
package dev.warren.internal.cli.launch;

import org.jspecify.annotations.NullMarked;
