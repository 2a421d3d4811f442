package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.store.PackedMessage;

/** One copy of a message, and the queue that it goes to. */
public record Target(String name, QueueHandle queue, PackedMessage message) {}
