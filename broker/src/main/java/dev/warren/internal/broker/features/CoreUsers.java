package dev.warren.internal.broker.features;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.filter.FilterType;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Names what in a topology uses a core feature. {@link FeatureChecks} refuses the same things. */
final class CoreUsers {
  private CoreUsers() {}

  static boolean isFilter(Exchange exchange) {
    return exchange.type().equals(FilterType.NAME);
  }

  static boolean locatesMaster(FieldTable queueArguments) {
    return queueArguments.get("x-queue-master-locator") != null;
  }

  static boolean locatesMaster(Policy policy) {
    return policy.definition().get("queue-master-locator") != null;
  }

  static boolean mirrors(Policy policy) {
    List<String> keys = new ArrayList<>();
    policy.definition().forEach((key, value) -> keys.add(key));
    return keys.stream().anyMatch(key -> key.startsWith("ha-"));
  }

  static Stream<String> filterExchanges(Topology topology) {
    return topology.exchanges().stream()
        .filter(CoreUsers::isFilter)
        .map(exchange -> Labels.exchange(exchange.vhost(), exchange.name()));
  }

  static Stream<String> filterBindings(Topology topology, Predicate<FilterType.Usage> uses) {
    FilterType type = new FilterType();
    return topology.exchanges().stream()
        .filter(CoreUsers::isFilter)
        .flatMap(
            source ->
                topology.bindings().from(source.vhost(), source.name()).stream()
                    .filter(binding -> uses.test(type.inspect(source, binding))))
        .map(CoreUsers::label);
  }

  /** A vhost whose default they are counts too, since the store settles a queue's type by it. */
  static Stream<String> quorumQueues(Topology topology) {
    return Stream.concat(
        topology.vhosts().stream()
            .filter(vhost -> vhost.defaultQueueType().equals(Queue.QUORUM))
            .map(vhost -> defaultTypeOf(vhost.name())),
        queues(topology, queue -> queue.type().equals(Queue.QUORUM)));
  }

  static Stream<String> transientQueues(Topology topology) {
    return queues(topology, queue -> !queue.durable() && !queue.isExclusive());
  }

  static Stream<String> masterLocators(Topology topology) {
    return Stream.concat(
        policies(topology, CoreUsers::locatesMaster),
        queues(topology, queue -> locatesMaster(queue.arguments())));
  }

  static Stream<String> policies(Topology topology, Predicate<Policy> uses) {
    return Stream.concat(topology.policies().stream(), topology.operatorPolicies().stream())
        .filter(uses)
        .map(CoreUsers::label);
  }

  private static Stream<String> queues(Topology topology, Predicate<Queue> uses) {
    return topology.queues().stream()
        .filter(uses)
        .map(queue -> Labels.queue(queue.vhost(), queue.name()));
  }

  static String defaultTypeOf(String vhost) {
    return "the default queue type of " + Labels.vhost(vhost);
  }

  static String label(Policy policy) {
    return Labels.inVhost(
        policy.operator() ? "operator policy" : "policy", policy.vhost(), policy.name());
  }

  static String label(Binding binding) {
    return "a binding from "
        + UserText.quote(binding.source())
        + " to "
        + Labels.destination(binding.vhost(), binding.destination());
  }
}
