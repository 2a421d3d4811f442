package dev.warren.internal.broker;

import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.routing.RoutingTable;
import dev.warren.internal.store.Change;
import dev.warren.internal.store.StoreListener;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.model.Exchange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps the routing indexes in step with the topology. Only the store's apply thread writes. */
final class RoutingProjection implements StoreListener {
  private final ExchangeTypes types;
  private final PolicyMatcher policies;
  private volatile RoutingTable table;

  RoutingProjection(ExchangeTypes types, PolicyMatcher policies) {
    this.types = types;
    this.policies = policies;
    this.table = new RoutingTable(types);
  }

  /** A snapshot replaces the table, so ask again for each use. */
  RoutingTable table() {
    return table;
  }

  @Override
  public void onReplaced(StoreView view) {
    Topology topology = Topology.of(view);
    RoutingTable fresh = new RoutingTable(types);
    topology.vhosts().forEach(vhost -> fresh.addVhost(vhost.name()));
    topology.exchanges().forEach(exchange -> put(fresh, topology, exchange));
    topology.queues().forEach(queue -> fresh.addQueue(queue.vhost(), queue.name()));
    topology.bindings().all().forEach(fresh::addBinding);
    table = fresh;
  }

  @Override
  public void onApplied(StoreView view, List<Change> changes) {
    Topology topology = Topology.of(view);
    RoutingTable routes = table;
    // By vhost, whether a policy that was replaced or deleted had an alternate exchange.
    Map<String, Boolean> repoliced = new HashMap<>();
    for (Change change : changes) {
      if (change instanceof TopologyChange.OfBinding binding) {
        if (binding.after() != null) {
          routes.addBinding(binding.subject());
        } else {
          routes.removeBinding(binding.subject());
        }
      } else if (change instanceof TopologyChange.OfQueue queue) {
        if (queue.after() != null) {
          routes.addQueue(queue.subject().vhost(), queue.subject().name());
        } else {
          routes.removeQueue(queue.subject().vhost(), queue.subject().name());
        }
      } else if (change instanceof TopologyChange.OfExchange exchange) {
        if (exchange.after() != null) {
          put(routes, topology, exchange.subject());
        } else {
          routes.removeExchange(exchange.subject().vhost(), exchange.subject().name());
        }
      } else if (change instanceof TopologyChange.OfVhost vhost) {
        if (vhost.after() != null) {
          routes.addVhost(vhost.subject().name());
        } else {
          routes.removeVhost(vhost.subject().name());
        }
      } else if (change instanceof TopologyChange.OfPolicy policy && !policy.subject().operator()) {
        repoliced.merge(
            policy.subject().vhost(), namesAlternate(policy.before()), Boolean::logicalOr);
      }
    }
    repoliced.forEach(
        (vhost, had) -> {
          // A policy without an alternate exchange can still outrank one that has it.
          if (had
              || topology.policies().under(vhost).stream()
                  .anyMatch(RoutingProjection::namesAlternate)) {
            topology.exchanges().under(vhost).forEach(exchange -> put(routes, topology, exchange));
          }
        });
  }

  private void put(RoutingTable routes, Topology topology, Exchange exchange) {
    // The default exchange comes with its vhost.
    if (!exchange.name().isEmpty()) {
      routes.putExchangeLazily(exchange, policies.alternateOf(topology, exchange));
    }
  }

  private static boolean namesAlternate(@Nullable Policy policy) {
    return policy != null && policy.definition().get(Reserved.ALTERNATE_EXCHANGE) != null;
  }
}
