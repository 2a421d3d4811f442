package dev.warren.internal.store;

import com.google.protobuf.ByteString;

/** A write's reply, and a log index at which the write had taken effect. */
public record Applied(long index, ByteString reply) {}
