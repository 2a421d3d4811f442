/** The web console: its files, and the routes that RabbitMQ's API has no counterpart of. */
@NullMarked
package dev.warren.internal.admin.console;

import org.jspecify.annotations.NullMarked;
