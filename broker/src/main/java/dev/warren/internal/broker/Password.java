package dev.warren.internal.broker;

import dev.warren.internal.broker.access.PasswordRule;
import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.topology.PasswordHash;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A password as a request gives it. Never printed. */
public final class Password {
  /** The user cannot log in with a password. */
  public static final Password NONE = plain("");

  private final BiFunction<PasswordHash.Algorithm, PasswordRule, PasswordHash> hasher;

  private Password(BiFunction<PasswordHash.Algorithm, PasswordRule, PasswordHash> hasher) {
    this.hasher = hasher;
  }

  public static Password plain(String password) {
    return new Password(
        (algorithm, rule) -> {
          if (!password.isEmpty()) {
            rule.check(password);
          }
          return Passwords.hash(algorithm, password);
        });
  }

  /** A salted hash in base64, whose length tells its algorithm. */
  public static Password hashed(String base64) {
    return hashed(base64, null);
  }

  /** Refused if an algorithm is given that the hash does not fit. */
  public static Password hashed(String base64, PasswordHash.@Nullable Algorithm given) {
    return new Password((algorithm, rule) -> Passwords.parse(base64, given));
  }

  PasswordHash hash(PasswordHash.Algorithm algorithm, PasswordRule rule) {
    return hasher.apply(algorithm, rule);
  }
}
