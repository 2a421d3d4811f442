package dev.warren.auth;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a user logs in with. */
public final class Credentials {
  private final String user;
  private final @Nullable String password;

  private Credentials(String user, @Nullable String password) {
    this.user = user;
    this.password = password;
  }

  public static Credentials of(String user, String password) {
    return new Credentials(user, password);
  }

  /** For a user whom a certificate or another backend vouches for. */
  public static Credentials vouchedFor(String user) {
    return new Credentials(user, null);
  }

  public String user() {
    return user;
  }

  /**
   * Absent if the user is vouched for, so that only its tags are wanted. An empty password is
   * present.
   */
  public Optional<String> password() {
    return Optional.ofNullable(password);
  }

  /** The user's name alone. */
  @Override
  public String toString() {
    return user;
  }
}
