package dev.warren.internal.broker.session;

import dev.warren.internal.queues.store.PackedMessage;
import org.jspecify.annotations.Nullable;

/**
 * A message from a client, with the properties that the broker must look at.
 *
 * @param fault why its properties are refused, unless its exchange is refused first
 */
public record Publish(
    String exchange,
    String routingKey,
    boolean mandatory,
    PackedMessage message,
    @Nullable String userId,
    @Nullable String replyTo,
    @Nullable String fault) {}
