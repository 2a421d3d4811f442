package dev.warren.internal.store;

/** An immutable account of one thing that a command changed. Each section defines its own. */
public interface Change {}
