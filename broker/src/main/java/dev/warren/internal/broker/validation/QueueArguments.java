package dev.warren.internal.broker.validation;

import static java.util.Map.entry;

import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.Queue;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.WarrenException;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Checks the values of a queue's arguments. Which type takes which is decided in the store. */
final class QueueArguments {
  private static final String DEAD_LETTER_EXCHANGE = "x-dead-letter-exchange";
  private static final String DEAD_LETTER_KEY = "x-dead-letter-routing-key";
  private static final Map<String, ValueRule> RULES =
      Map.ofEntries(
          entry(Queue.TYPE_ARGUMENT, ValueRule.TEXT),
          entry("x-expires", ValueRule.EXPIRY),
          entry("x-message-ttl", ValueRule.TIME_TO_LIVE),
          entry(DEAD_LETTER_EXCHANGE, ValueRule.NAME),
          entry(DEAD_LETTER_KEY, ValueRule.NAME),
          entry("x-dead-letter-strategy", ValueRule.DEAD_LETTER_STRATEGY),
          entry("x-max-length", ValueRule.COUNT),
          entry("x-max-length-bytes", ValueRule.COUNT),
          entry("x-max-in-memory-length", ValueRule.COUNT),
          entry("x-max-in-memory-bytes", ValueRule.COUNT),
          entry("x-max-priority", ValueRule.between(0, 255)),
          entry("x-overflow", ValueRule.OVERFLOW),
          entry("x-queue-mode", ValueRule.QUEUE_MODE),
          entry("x-queue-version", ValueRule.QUEUE_VERSION),
          entry("x-single-active-consumer", ValueRule.FLAG),
          entry("x-consumer-timeout", ValueRule.COUNT),
          entry("x-delivery-limit", ValueRule.INTEGER),
          entry("x-quorum-initial-group-size", ValueRule.POSITIVE),
          entry("x-quorum-target-group-size", ValueRule.POSITIVE),
          entry("x-queue-leader-locator", ValueRule.LOCATOR),
          entry("x-queue-master-locator", ValueRule.LOCATOR));

  /** They tune how RabbitMQ stores messages or replaces replicas, and Warren has one way. */
  private static final Set<String> WITHOUT_EFFECT =
      Set.of(
          "x-queue-mode",
          "x-queue-version",
          "x-max-in-memory-length",
          "x-max-in-memory-bytes",
          "x-quorum-target-group-size");

  private QueueArguments() {}

  static void check(String label, FieldTable arguments, Consumer<String> warn) {
    String type = arguments.text(Queue.TYPE_ARGUMENT);
    if (type != null) {
      checkType(type, label);
    }
    arguments.forEach(
        (name, value) -> {
          ValueRule rule = RULES.get(name);
          if (rule != null) {
            rule.check(value, () -> "invalid arg '" + name + "' for " + label);
          }
          if (rule == null || WITHOUT_EFFECT.contains(name)) {
            warn.accept(
                "the queue argument "
                    + UserText.quote(name)
                    + " is kept, and has no effect"
                    + (rule == null ? Names.suggestion(name, new TreeSet<>(RULES.keySet())) : ""));
          }
        });
    if (arguments.get(DEAD_LETTER_KEY) != null && arguments.get(DEAD_LETTER_EXCHANGE) == null) {
      throw Names.invalid(
          "invalid arg '%s' for %s: it needs '%s'"
              .formatted(DEAD_LETTER_KEY, label, DEAD_LETTER_EXCHANGE));
    }
  }

  static void checkType(String type, String label) {
    if (!type.equals(Queue.CLASSIC) && !type.equals(Queue.QUORUM)) {
      boolean real = type.equals("stream") || type.startsWith("rabbit_");
      throw new WarrenException(
          real ? ErrorCode.UNSUPPORTED : ErrorCode.INVALID_ARGUMENT,
          "unsupported queue type %s for %s; the types are classic and quorum"
              .formatted(UserText.quote(type), label));
    }
  }
}
