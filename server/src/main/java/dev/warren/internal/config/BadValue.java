package dev.warren.internal.config;

import static java.util.Objects.requireNonNull;

/** Says what is wrong with a value without repeating it, since it may be a secret. */
final class BadValue extends RuntimeException {
  private static final long serialVersionUID = 1;

  BadValue(String reason) {
    super(reason, null, false, false);
  }

  String reason() {
    return requireNonNull(getMessage());
  }
}
