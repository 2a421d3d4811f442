package dev.warren.internal.server;

import dev.warren.internal.broker.Defaults;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.topology.Topology;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts what a topology holds, for an operator who is about to lose it or to keep only it. */
public final class Inventory {
  private Inventory() {}

  /** Everything but the built-in exchanges, as phrases such as "3 queues". */
  public static List<String> of(StoreView view) {
    Topology topology = Topology.of(view);
    Map<String, Long> counts = new LinkedHashMap<>();
    counts.put("vhost", (long) topology.vhosts().size());
    counts.put("user", (long) topology.users().size());
    counts.putAll(declared(topology));
    return phrases(counts);
  }

  /** What a node does not create by itself as it starts. */
  static List<String> beyondDefaults(StoreView view, Defaults defaults, String eventVhost) {
    Topology topology = Topology.of(view);
    Map<String, Long> counts = new LinkedHashMap<>();
    counts.put(
        "vhost",
        topology.vhosts().stream()
            .filter(vhost -> !List.of(defaults.vhost(), eventVhost).contains(vhost.name()))
            .count());
    counts.put(
        "user",
        topology.users().stream().filter(user -> !user.name().equals(defaults.user())).count());
    counts.putAll(declared(topology));
    return phrases(counts);
  }

  private static Map<String, Long> declared(Topology topology) {
    Map<String, Long> counts = new LinkedHashMap<>();
    counts.put(
        "exchange",
        topology.exchanges().stream()
            .filter(exchange -> !exchange.name().isEmpty() && !exchange.name().startsWith("amq."))
            .count());
    counts.put("queue", (long) topology.queues().size());
    counts.put("binding", (long) topology.bindings().all().size());
    counts.put("topic permission", (long) topology.topicPermissions().size());
    counts.put("policy", (long) topology.policies().size() + topology.operatorPolicies().size());
    counts.put(
        "parameter",
        topology.parameters().size()
            + topology.globalParameters().stream()
                .filter(parameter -> !parameter.name().equals("cluster_name"))
                .count());
    return counts;
  }

  private static List<String> phrases(Map<String, Long> counts) {
    return counts.entrySet().stream()
        .filter(count -> count.getValue() > 0)
        .map(
            count ->
                count.getValue()
                    + " "
                    + (count.getValue() == 1
                        ? count.getKey()
                        : count.getKey().replaceFirst("y$", "ie") + "s"))
        .toList();
  }
}
