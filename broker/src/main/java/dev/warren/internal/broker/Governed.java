package dev.warren.internal.broker;

import dev.warren.model.FieldTable;

/**
 * An exchange or a queue with the policies that apply to it.
 *
 * @param policy the name of the policy, or empty if none applies
 * @param operatorPolicy likewise
 * @param definition the two definitions merged
 */
public record Governed<T>(T subject, String policy, String operatorPolicy, FieldTable definition) {}
