package dev.warren.internal.broker.messaging;

import dev.warren.internal.broker.replicas.Planner;
import dev.warren.internal.queues.log.LogSettings;

/**
 * What a node's configuration says about messages.
 *
 * @param threads how many lanes queues and connections share
 * @param consumerTimeoutMillis for queues that set none; {@link QueueSettings#UNLIMITED} for none
 * @param memoryLimitBytes the heap's own limit applies too
 */
public record MessagingSettings(
    LogSettings log,
    int threads,
    int messageBytesMax,
    long consumerTimeoutMillis,
    long machineMemoryBytes,
    long memoryLimitBytes,
    long diskFreeMinBytes,
    Planner.Defaults placement) {}
