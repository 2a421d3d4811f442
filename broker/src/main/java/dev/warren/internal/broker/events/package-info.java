/**
 * What happens in the cluster, published to the event exchange with RabbitMQ's keys and headers.
 */
@NullMarked
package dev.warren.internal.broker.events;

import org.jspecify.annotations.NullMarked;
