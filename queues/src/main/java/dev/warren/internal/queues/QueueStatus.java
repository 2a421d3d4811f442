package dev.warren.internal.queues;

/** A queue's counts. Bytes are those of bodies. */
public record QueueStatus(
    long ready, long readyBytes, long unacknowledged, long unacknowledgedBytes, int consumers) {}
