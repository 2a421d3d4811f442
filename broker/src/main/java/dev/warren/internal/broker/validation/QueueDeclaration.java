package dev.warren.internal.broker.validation;

import dev.warren.model.FieldTable;

/** A queue as a client asks for it. Without {@code x-queue-type} it gets the default type. */
public record QueueDeclaration(
    String vhost, String name, boolean durable, boolean autoDelete, FieldTable arguments) {}
