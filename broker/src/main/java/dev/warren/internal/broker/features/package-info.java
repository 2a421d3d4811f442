/** Warren's own feature flags and deprecated features, and what uses them. Internal. */
@NullMarked
package dev.warren.internal.broker.features;

import org.jspecify.annotations.NullMarked;
