/** The interface that an exchange-type plugin implements. Public API. */
@NullMarked
package dev.warren.routing;

import org.jspecify.annotations.NullMarked;
