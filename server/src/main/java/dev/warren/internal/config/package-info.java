/** Reads and checks configuration in the format of rabbitmq.conf. Internal. */
@NullMarked
package dev.warren.internal.config;

import org.jspecify.annotations.NullMarked;
