package dev.warren.internal.topology;

import dev.warren.model.FieldValue;

/** A runtime parameter of the whole cluster. */
public record GlobalParameter(String name, FieldValue value) {}
