/** The verbs that are clients of the admin API, one file a subject. Internal. */
@NullMarked
package dev.warren.internal.cli.verbs;

import org.jspecify.annotations.NullMarked;
