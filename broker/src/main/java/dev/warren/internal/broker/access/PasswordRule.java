package dev.warren.internal.broker.access;

import dev.warren.internal.broker.validation.BoundedPattern;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;
import org.jspecify.annotations.Nullable;

/**
 * What a new password must be like.
 *
 * @param expression must be found in it; null for no such rule
 */
public record PasswordRule(int lengthMin, @Nullable String expression) {
  public static final PasswordRule NONE = new PasswordRule(0, null);

  public void check(String password) {
    if (password.codePointCount(0, password.length()) < lengthMin) {
      throw Names.invalid(
          "a password needs at least "
              + lengthMin
              + " characters (credential_validator.min_length)");
    }
    if (expression != null && !BoundedPattern.compile(expression).isFoundIn(password)) {
      throw Names.invalid(
          "a password must match " + UserText.quote(expression) + " (credential_validator.regexp)");
    }
  }
}
