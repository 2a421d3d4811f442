package dev.warren.internal.broker.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.topology.Labels;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * What one argument or policy key may hold.
 *
 * @param expected the same in words, to follow "expected"
 */
record ValueRule(String expected, Predicate<FieldValue> accepts) {
  /** Ten years, as in RabbitMQ. */
  static final long MILLIS_MAX = 315_360_000_000L;

  static final ValueRule ANYTHING = new ValueRule("anything", value -> true);
  static final ValueRule TEXT = new ValueRule("text", FieldValue.Text.class::isInstance);
  static final ValueRule NAME =
      new ValueRule(
          "text of at most " + Names.NAME_BYTES_MAX + " bytes",
          value ->
              value instanceof FieldValue.Text text
                  && text.value().getBytes(UTF_8).length <= Names.NAME_BYTES_MAX);
  static final ValueRule FLAG = new ValueRule("true or false", FieldValue.Bool.class::isInstance);
  static final ValueRule INTEGER = new ValueRule("an integer", FieldValue.Int.class::isInstance);
  static final ValueRule COUNT = between(0, Long.MAX_VALUE);
  static final ValueRule POSITIVE = between(1, Long.MAX_VALUE);
  static final ValueRule TIME_TO_LIVE = between(0, MILLIS_MAX);
  static final ValueRule EXPIRY = between(1, MILLIS_MAX);
  static final ValueRule OVERFLOW = oneOf("drop-head", "reject-publish", "reject-publish-dlx");
  static final ValueRule DEAD_LETTER_STRATEGY = oneOf("at-most-once", "at-least-once");
  static final ValueRule QUEUE_MODE = oneOf("default", "lazy");
  static final ValueRule QUEUE_VERSION = between(1, 2);
  static final ValueRule LOCATOR =
      oneOf("client-local", "balanced", "random", "least-leaders", "min-masters");

  static ValueRule between(long least, long most) {
    return new ValueRule(
        most == Long.MAX_VALUE
            ? "an integer of at least " + least
            : "an integer from " + least + " to " + most,
        value -> value instanceof FieldValue.Int n && n.value() >= least && n.value() <= most);
  }

  static ValueRule oneOf(String... choices) {
    List<String> known = List.of(choices);
    return new ValueRule(
        "one of " + String.join(", ", known),
        value -> value instanceof FieldValue.Text text && known.contains(text.value()));
  }

  /** Refuses with the given words, then what was expected. */
  void check(FieldValue value, Supplier<String> refusal) {
    if (!accepts.test(value)) {
      String kind = value instanceof FieldValue.Text ? "the text " : "";
      throw Names.invalid(
          refusal.get() + ": expected " + expected + ", got " + kind + Labels.value(value));
    }
  }
}
