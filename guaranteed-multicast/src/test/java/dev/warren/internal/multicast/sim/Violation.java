package dev.warren.internal.multicast.sim;

/** A broken rule. */
final class Violation extends AssertionError {
  private static final long serialVersionUID = 1;

  enum Rule {
    /** Promise 1. */
    REACHES_ALL,
    /** Promise 2. */
    IN_ORDER,
    /** Promise 3. */
    CONFIRMED_MEANS_HELD,
    /** Promise 4. */
    BIRTH_FIRST,
    INVARIANT,
    LIVENESS,
    BOUNDS,
    ENDS_FOR_A_REASON,
    NO_EXCEPTION
  }

  final Rule rule;

  Violation(Rule rule, String what) {
    this(rule, rule + ": " + what, null);
  }

  Violation(Rule rule, String message, Throwable cause) {
    super(message, cause);
    this.rule = rule;
  }
}
