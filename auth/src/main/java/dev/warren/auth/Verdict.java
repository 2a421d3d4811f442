package dev.warren.auth;

import java.util.function.Supplier;

/**
 * A backend's answer to a {@link Question}. Its reason, which names the rule, is worked out only
 * when it is wanted.
 */
public final class Verdict {
  private final boolean allowed;
  private final Supplier<String> reason;
  private final boolean disclosed;

  private Verdict(boolean allowed, Supplier<String> reason, boolean disclosed) {
    this.allowed = allowed;
    this.reason = reason;
    this.disclosed = disclosed;
  }

  /** Only the log and administrators get the reason. */
  public static Verdict of(boolean allowed, Supplier<String> reason) {
    return new Verdict(allowed, reason, false);
  }

  /** A denial whose reason the user is told. */
  public static Verdict denyOpenly(String reason) {
    return new Verdict(false, () -> reason, true);
  }

  public boolean isAllowed() {
    return allowed;
  }

  public String reason() {
    return reason.get();
  }

  public boolean isDisclosed() {
    return disclosed;
  }
}
