package dev.warren.internal.routing;

import dev.warren.model.FieldTable;
import org.jspecify.annotations.Nullable;

/**
 * One delivery of a message to a queue.
 *
 * @param headers all the headers of this copy, or null if they are the message's own
 */
public record Copy(String queue, @Nullable FieldTable headers) {}
