package dev.warren.model;

/** An exchange as it was declared. The default exchange has the empty name. */
public record Exchange(
    String vhost,
    String name,
    String type,
    boolean durable,
    boolean autoDelete,
    boolean internal,
    FieldTable arguments) {}
