/** What verbs print, in each of the formats that {@code --formatter} offers. Internal. */
@NullMarked
package dev.warren.internal.cli.output;

import org.jspecify.annotations.NullMarked;
