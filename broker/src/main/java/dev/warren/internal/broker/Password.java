package dev.warren.internal.broker;

import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.topology.PasswordHash;
import java.util.function.Function;

/** A password as a request gives it. Never printed. */
public final class Password {
  /** The user cannot log in with a password. */
  public static final Password NONE = plain("");

  private final Function<PasswordHash.Algorithm, PasswordHash> hasher;

  private Password(Function<PasswordHash.Algorithm, PasswordHash> hasher) {
    this.hasher = hasher;
  }

  public static Password plain(String password) {
    return new Password(algorithm -> Passwords.hash(algorithm, password));
  }

  /** A salted hash in base64, whose length tells its algorithm. */
  public static Password hashed(String base64) {
    return new Password(algorithm -> Passwords.parse(base64, null));
  }

  PasswordHash hash(PasswordHash.Algorithm algorithm) {
    return hasher.apply(algorithm);
  }
}
