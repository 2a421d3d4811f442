package dev.warren.auth;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A backend's answer to credentials. Reasons go to the log and to administrators, never to the
 * user.
 */
public final class Login {
  private final @Nullable Identity identity;
  private final String reason;

  private Login(@Nullable Identity identity, String reason) {
    this.identity = identity;
    this.reason = reason;
  }

  public static Login accept(Identity identity, String reason) {
    return new Login(identity, reason);
  }

  /** The next backend is then asked. */
  public static Login refuse(String reason) {
    return new Login(null, reason);
  }

  /** Absent if it was refused. */
  public Optional<Identity> identity() {
    return Optional.ofNullable(identity);
  }

  public String reason() {
    return reason;
  }
}
