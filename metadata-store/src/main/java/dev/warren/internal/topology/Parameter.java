package dev.warren.internal.topology;

import dev.warren.model.FieldValue;

/** A runtime parameter of one vhost, such as a shovel's. */
public record Parameter(String vhost, String component, String name, FieldValue value) {}
