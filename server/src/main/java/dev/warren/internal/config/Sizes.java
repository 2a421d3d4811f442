package dev.warren.internal.config;

import java.util.Optional;

/** Reads sizes as configuration files have them, for the commands that take one. */
public final class Sizes {
  private Sizes() {}

  /** In bytes. Empty if it is no size. */
  public static Optional<Long> parse(String text) {
    try {
      return Types.size(text);
    } catch (BadValue unknownUnit) {
      return Optional.empty();
    }
  }
}
