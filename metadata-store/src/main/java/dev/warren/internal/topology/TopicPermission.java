package dev.warren.internal.topology;

/** The routing keys that a user may publish with, and bind by, on one topic exchange. */
public record TopicPermission(
    String vhost, String user, String exchange, String write, String read) {}
