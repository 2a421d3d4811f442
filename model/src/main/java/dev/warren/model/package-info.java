/** The values that plugins and embedding programs share with a node. Public API. */
@NullMarked
package dev.warren.model;

import org.jspecify.annotations.NullMarked;
