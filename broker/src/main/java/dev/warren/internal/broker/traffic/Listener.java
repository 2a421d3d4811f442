package dev.warren.internal.broker.traffic;

import dev.warren.internal.common.HostPort;

/** A port that this node listens on. */
public record Listener(String protocol, HostPort address) {}
