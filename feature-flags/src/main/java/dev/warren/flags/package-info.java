/**
 * How a plugin adds feature flags and deprecated features. Start at {@link
 * dev.warren.flags.FeatureProvider}.
 */
@NullMarked
package dev.warren.flags;

import org.jspecify.annotations.NullMarked;
