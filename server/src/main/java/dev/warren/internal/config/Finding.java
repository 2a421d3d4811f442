package dev.warren.internal.config;

import dev.warren.internal.common.UserText;
import java.util.Locale;
import java.util.Optional;

/**
 * What became of one line of configuration. It never holds a secret.
 *
 * @param key empty if the line could not be read as a setting
 * @param value the value of an applied key that is not secret
 * @param reason why the line is ignored or wrong; for an applied one, a caution or nothing
 */
public record Finding(
    Origin origin, String key, Verdict verdict, Optional<String> value, String reason) {
  /** Whether a line takes effect, is passed over, or stops the start. */
  public enum Verdict {
    APPLIED,
    IGNORED,
    WRONG
  }

  static Finding wrong(Origin origin, String reason) {
    return new Finding(origin, "", Verdict.WRONG, Optional.empty(), reason);
  }

  Finding withReason(String newReason) {
    return new Finding(origin, key, verdict, value, newReason);
  }

  public boolean isWarning() {
    return verdict != Verdict.WRONG && !reason.isEmpty();
  }

  /** One line: the place, the key, the verdict and the reason. */
  @Override
  public String toString() {
    return UserText.escape(
        origin
            + ": "
            + (key.isEmpty() ? "" : key + value.map(text -> " = " + text).orElse("") + ": ")
            + verdict.name().toLowerCase(Locale.ROOT)
            + (reason.isEmpty() ? "" : (verdict == Verdict.APPLIED ? ", but " : ": ") + reason));
  }
}
