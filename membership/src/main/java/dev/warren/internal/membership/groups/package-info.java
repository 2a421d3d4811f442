/** Versioned views of named groups, agreed through the metadata store. Internal. */
@NullMarked
package dev.warren.internal.membership.groups;

import org.jspecify.annotations.NullMarked;
