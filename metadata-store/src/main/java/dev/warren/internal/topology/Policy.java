package dev.warren.internal.topology;

import dev.warren.model.FieldTable;

/**
 * A policy or an operator policy.
 *
 * @param applyTo {@code all}, {@code exchanges}, {@code queues}, {@code classic_queues}, {@code
 *     quorum_queues} or {@code streams}
 */
public record Policy(
    String vhost,
    String name,
    boolean operator,
    String pattern,
    String applyTo,
    long priority,
    FieldTable definition) {}
