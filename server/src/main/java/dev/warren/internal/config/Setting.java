package dev.warren.internal.config;

/**
 * One {@code key = value} as it was written.
 *
 * @param cutAtHash whether a comment began directly after the value, with no space between
 */
public record Setting(Origin origin, String key, String value, boolean cutAtHash) {
  public Setting(Origin origin, String key, String value) {
    this(origin, key, value, false);
  }

  /** Leaves the value out, since it may be a secret. */
  @Override
  public String toString() {
    return origin + ": " + key;
  }
}
