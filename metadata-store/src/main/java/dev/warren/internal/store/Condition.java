package dev.warren.internal.store;

import com.google.protobuf.ByteString;

/**
 * Something that must hold of a section at the moment when a command, of any section, is applied.
 *
 * @param test read by {@link Section#objection}
 */
public record Condition(Section<?> section, ByteString test) {}
