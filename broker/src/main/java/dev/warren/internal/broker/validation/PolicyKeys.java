package dev.warren.internal.broker.validation;

import static java.util.Map.entry;

import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Reserved;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Checks a policy's definition: the keys of RabbitMQ 3.5 to 4.x and of its bundled plugins. */
final class PolicyKeys {
  private static final Map<String, ValueRule> FOR_OPERATORS_TOO =
      Map.ofEntries(
          entry("expires", ValueRule.EXPIRY),
          entry("message-ttl", ValueRule.TIME_TO_LIVE),
          entry("max-length", ValueRule.COUNT),
          entry("max-length-bytes", ValueRule.COUNT),
          entry("max-in-memory-length", ValueRule.COUNT),
          entry("max-in-memory-bytes", ValueRule.COUNT),
          entry("delivery-limit", ValueRule.INTEGER),
          entry("overflow", ValueRule.OVERFLOW),
          entry("queue-version", ValueRule.QUEUE_VERSION),
          entry("target-group-size", ValueRule.POSITIVE),
          entry("ha-mode", ValueRule.oneOf("all", "exactly", "nodes")),
          entry("ha-params", ValueRule.ANYTHING),
          entry("ha-sync-mode", ValueRule.oneOf("manual", "automatic")));
  private static final Map<String, ValueRule> FOR_POLICIES_ONLY =
      Map.ofEntries(
          entry(Reserved.ALTERNATE_EXCHANGE, ValueRule.TEXT),
          entry("dead-letter-exchange", ValueRule.NAME),
          entry("dead-letter-routing-key", ValueRule.NAME),
          entry("dead-letter-strategy", ValueRule.DEAD_LETTER_STRATEGY),
          entry("consumer-timeout", ValueRule.COUNT),
          entry("queue-mode", ValueRule.QUEUE_MODE),
          entry("queue-leader-locator", ValueRule.LOCATOR),
          entry("queue-master-locator", ValueRule.LOCATOR),
          entry("initial-cluster-size", ValueRule.POSITIVE),
          entry("max-age", ValueRule.TEXT),
          entry("stream-max-segment-size-bytes", ValueRule.COUNT),
          entry("stream-filter-size-bytes", ValueRule.COUNT),
          entry("ha-sync-batch-size", ValueRule.POSITIVE),
          entry("ha-promote-on-shutdown", ValueRule.oneOf("always", "when-synced")),
          entry("ha-promote-on-failure", ValueRule.oneOf("always", "when-synced")),
          entry("federation-upstream", ValueRule.TEXT),
          entry("federation-upstream-set", ValueRule.TEXT),
          entry("federation-upstream-pattern", ValueRule.TEXT),
          entry("shards-per-node", ValueRule.POSITIVE),
          entry("routing-key", ValueRule.TEXT));

  private static final Set<String> IN_EFFECT =
      Set.of(
          Reserved.ALTERNATE_EXCHANGE,
          "expires",
          "message-ttl",
          "max-length",
          "max-length-bytes",
          "overflow",
          "delivery-limit",
          "dead-letter-exchange",
          "dead-letter-routing-key",
          "consumer-timeout",
          "dead-letter-strategy",
          "queue-leader-locator",
          "queue-master-locator",
          "ha-mode",
          "ha-params");

  private PolicyKeys() {}

  static void check(Policy policy, String label, Consumer<String> warn) {
    if (policy.definition().isEmpty()) {
      throw Names.invalid("the definition of " + label + " is empty");
    }
    Map<String, ValueRule> rules = new TreeMap<>(FOR_OPERATORS_TOO);
    if (!policy.operator()) {
      rules.putAll(FOR_POLICIES_ONLY);
    }
    List<String> idle = new ArrayList<>();
    policy
        .definition()
        .forEach(
            (key, value) -> {
              ValueRule rule = rules.get(key);
              if (rule == null) {
                throw Names.invalid(
                    UserText.quote(key)
                        + " is not a recognised setting for "
                        + label
                        + Names.suggestion(key, rules.keySet()));
              }
              rule.check(value, () -> "invalid '" + key + "' in " + label);
              if (!IN_EFFECT.contains(key)) {
                idle.add(key);
              }
            });
    if (!idle.isEmpty()) {
      warn.accept(label + " is kept, but this version does not act on " + String.join(", ", idle));
    }
  }
}
