/** The node's metrics in Prometheus's text format, under RabbitMQ's names and Warren's own. */
@NullMarked
package dev.warren.internal.admin.metrics;

import org.jspecify.annotations.NullMarked;
