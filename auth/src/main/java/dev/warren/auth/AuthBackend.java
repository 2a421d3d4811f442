package dev.warren.auth;

import java.io.IOException;
import java.util.Map;

/**
 * Checks logins and permissions. A node finds it by {@link java.util.ServiceLoader}, on the class
 * path or in {@code plugins_dir}, and uses it where {@code auth_backends} names it.
 *
 * <p>Its checks may block. Up to 64 logins and 64 other checks run at once, and each is interrupted
 * after 15 s. An exception denies, is logged, and is never cached.
 */
public interface AuthBackend extends AutoCloseable {
  /** Lower-case letters, digits and underscores. */
  String name();

  /**
   * Called once, first, with the keys {@code auth_plugins.NAME.KEY}. An exception stops the node's
   * start.
   */
  default void configure(Map<String, String> settings) {
    if (!settings.isEmpty()) {
      throw new IllegalArgumentException("it takes no settings");
    }
  }

  Login logIn(Credentials credentials) throws IOException;

  /** Takes what {@link #logIn} gave, with the tags of the other half of a split entry added. */
  Verdict check(Identity user, Question question) throws IOException;

  @Override
  default void close() {}
}
