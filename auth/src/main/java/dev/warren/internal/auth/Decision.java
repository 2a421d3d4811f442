package dev.warren.internal.auth;

import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a backend said, or that it could not say.
 *
 * @param failed the backend had no answer, which denies
 */
public record Decision(String backend, Verdict verdict, boolean failed) {
  private static final Logger LOG = LoggerFactory.getLogger(Decision.class);

  /** Logs it. Takes what was asked, in words. */
  static Decision ofFailure(Backend backend, String asked, Throwable failure) {
    String cause = UserText.escape(Futures.describe(failure));
    LOG.warn("The {} backend could not check {}: {}", backend.name(), asked, cause);
    return new Decision(backend.name(), Verdict.of(false, () -> cause), true);
  }

  public boolean isAllowed() {
    return verdict.isAllowed();
  }

  /** A refusal that the backend meant. */
  public boolean isDenial() {
    return !failed && !isAllowed();
  }

  public String reason() {
    return UserText.escape(verdict.reason());
  }

  @Override
  public String toString() {
    return backend + (failed ? " failed: " : ": ") + reason();
  }
}
