package dev.warren.internal.broker.features;

import dev.warren.flags.DeprecationPhase;
import dev.warren.flags.Feature;
import dev.warren.flags.Stability;
import dev.warren.internal.flags.Definition;
import dev.warren.internal.flags.Ids;
import dev.warren.internal.routing.filter.FilterType;
import dev.warren.internal.topology.Topology;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Warren's own features. Clusters remember them by name, so none is ever renamed or deleted. */
public enum CoreFeature {
  FILTER_EXCHANGE(
      Feature.flag("filter_exchange", Stability.STABLE)
          .description("Exchanges of the type amqp-filter"),
      CoreUsers::filterExchanges),
  FILTER_ACTIONS(
      Feature.flag("filter_actions", Stability.STABLE)
          .dependsOn("filter_exchange")
          .description("Actions in the bindings of amqp-filter exchanges"),
      topology -> CoreUsers.filterBindings(topology, FilterType.Usage::actions)),
  FILTER_BODY_FIELDS(
      Feature.flag("filter_body_fields", Stability.EXPERIMENTAL)
          .dependsOn("filter_exchange")
          .description("Fields of JSON bodies in filters and actions"),
      topology -> CoreUsers.filterBindings(topology, FilterType.Usage::bodyFields)),
  QUORUM_QUEUE(
      Feature.flag("quorum_queue", Stability.STABLE).description("Queues of the type quorum"),
      CoreUsers::quorumQueues),
  TRANSIENT_NONEXCL_QUEUES(
      Feature.deprecated("transient_nonexcl_queues", DeprecationPhase.PERMITTED_BY_DEFAULT)
          .description("Queues that are neither durable nor exclusive")
          .messages(instead("make the queue durable, with x-expires if it is to be temporary")),
      CoreUsers::transientQueues),
  /** Only channels use it, and each node reports its own. */
  GLOBAL_QOS(
      Feature.deprecated("global_qos", DeprecationPhase.PERMITTED_BY_DEFAULT)
          .description("A prefetch limit that a channel's consumers share")
          .messages(instead("give each consumer its own prefetch limit")),
      topology -> Stream.empty()),
  QUEUE_MASTER_LOCATOR(
      Feature.deprecated("queue_master_locator", DeprecationPhase.PERMITTED_BY_DEFAULT)
          .description(
              "The queue argument x-queue-master-locator and the policy key queue-master-locator")
          .messages(instead("use x-queue-leader-locator or queue-leader-locator")),
      CoreUsers::masterLocators),
  CLASSIC_QUEUE_MIRRORING(
      Feature.deprecated("classic_queue_mirroring", DeprecationPhase.PERMITTED_BY_DEFAULT)
          .description("The policy keys ha-*")
          .messages(instead("use quorum queues in place of the policy keys ha-*")),
      topology -> CoreUsers.policies(topology, CoreUsers::mirrors));

  @SuppressWarnings("ImmutableEnumChecker") // It is immutable, and its function pure.
  private final Definition definition;

  private final String id;

  CoreFeature(Feature.Builder feature, Function<Topology, Stream<String>> users) {
    definition = new Definition(Ids.CORE, feature.build(), view -> users.apply(Topology.of(view)));
    id = definition.id();
  }

  public static List<Definition> definitions() {
    return Stream.of(values()).map(feature -> feature.definition).toList();
  }

  public String id() {
    return id;
  }

  private static Feature.Messages instead(String advice) {
    return new Feature.Messages(advice, advice, advice);
  }
}
