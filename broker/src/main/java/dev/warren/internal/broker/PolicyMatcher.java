package dev.warren.internal.broker;

import dev.warren.internal.broker.validation.Patterns;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.Topology;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the policies that apply. Of each kind at most one does: the matching one of the highest
 * priority, and of equals the first by name.
 */
final class PolicyMatcher {
  private static final List<String> EXCHANGE_TARGETS = List.of("all", "exchanges");

  private final Patterns patterns;

  PolicyMatcher(Patterns patterns) {
    this.patterns = patterns;
  }

  Governed<Exchange> govern(Topology topology, Exchange exchange) {
    // No policy applies to the default exchange.
    List<String> targets = exchange.name().isEmpty() ? List.of() : EXCHANGE_TARGETS;
    return govern(topology, exchange, exchange.vhost(), exchange.name(), targets);
  }

  Governed<Queue> govern(Topology topology, Queue queue) {
    List<String> targets = List.of("all", "queues", queue.type() + "_queues");
    return govern(topology, queue, queue.vhost(), queue.name(), targets);
  }

  /**
   * The exchange's own argument comes before its policy. Patterns are tried only when the supplier
   * is asked, so that a costly one never holds up the store.
   */
  Supplier<Optional<String>> alternateOf(Topology topology, Exchange exchange) {
    String own = exchange.arguments().text(Reserved.ALTERNATE_EXCHANGE);
    if (own != null) {
      return () -> Optional.of(own);
    }
    Rows<Policy> candidates = topology.policies().under(exchange.vhost());
    return () ->
        Optional.ofNullable(best(candidates, exchange.name(), EXCHANGE_TARGETS))
            .map(policy -> policy.definition().text(Reserved.ALTERNATE_EXCHANGE));
  }

  private <T> Governed<T> govern(
      Topology topology, T subject, String vhost, String name, List<String> targets) {
    Policy policy = best(topology.policies().under(vhost), name, targets);
    Policy operator = best(topology.operatorPolicies().under(vhost), name, targets);
    Map<String, FieldValue> merged = policy == null ? new HashMap<>() : policy.definition().toMap();
    if (operator != null) {
      operator
          .definition()
          .forEach(
              (key, cap) -> merged.merge(key, cap, (own, imposed) -> merge(key, own, imposed)));
    }
    return new Governed<>(
        subject,
        policy == null ? "" : policy.name(),
        operator == null ? "" : operator.name(),
        FieldTable.copyOf(merged));
  }

  private @Nullable Policy best(Rows<Policy> policies, String name, List<String> targets) {
    Policy best = null;
    for (Policy policy : policies) {
      if ((best == null || policy.priority() > best.priority())
          && targets.contains(policy.applyTo())
          && patterns.isFound(policy.pattern(), name)) {
        best = policy;
      }
    }
    return best;
  }

  /** Of two limits the stricter holds. In all else the operator decides. */
  private static FieldValue merge(String key, FieldValue own, FieldValue imposed) {
    if (!(own instanceof FieldValue.Int a && imposed instanceof FieldValue.Int b)) {
      return imposed;
    }
    return switch (key) {
      case "queue-version" -> imposed;
      case "target-group-size", "ha-params" -> a.value() > b.value() ? own : imposed;
      // Compared without sign, a negative delivery limit is no limit.
      default -> Long.compareUnsigned(a.value(), b.value()) < 0 ? own : imposed;
    };
  }
}
