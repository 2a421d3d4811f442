package dev.warren.internal.topology;

import dev.warren.internal.store.Change;

/** A queue's placement changed. To users it is the same queue, so this is no topology change. */
public record QueuePlaced(Queue before, Queue after) implements Change {}
