package dev.warren.internal.topology;

/** A user's entry to a vhost, with a regular expression for each kind of access. */
public record Permission(String vhost, String user, String configure, String write, String read) {}
