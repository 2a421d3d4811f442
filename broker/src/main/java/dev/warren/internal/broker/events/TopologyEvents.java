package dev.warren.internal.broker.events;

import dev.warren.internal.broker.Broker;
import dev.warren.internal.broker.Governed;
import dev.warren.internal.broker.QueueNodes;
import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.broker.validation.SettingChecks;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns changes of the topology into events. Stateless. */
final class TopologyEvents {
  private final Broker broker;
  private final Peers peers;

  TopologyEvents(Broker broker, Peers peers) {
    this.broker = broker;
    this.peers = peers;
  }

  /** The size of the part of a change that users can make large. */
  static long bytesOf(TopologyChange<?> change) {
    Object subject = change.subject();
    FieldValue large = FieldValue.NULL;
    if (subject instanceof Binding binding) {
      large = binding.arguments();
    } else if (subject instanceof Queue queue) {
      large = queue.arguments();
    } else if (subject instanceof Exchange exchange) {
      large = exchange.arguments();
    } else if (subject instanceof Policy policy) {
      large = policy.definition();
    } else if (subject instanceof Parameter parameter) {
      large = parameter.value();
    } else if (subject instanceof GlobalParameter parameter) {
      large = parameter.value();
    }
    return Event.bytesOf(large);
  }

  void describe(
      List<TopologyChange<?>> changes, Topology before, Topology after, Consumer<Event> out) {
    Map<String, String> repolicedBy = new LinkedHashMap<>();
    for (TopologyChange<?> change : changes) {
      describe(change, after, event -> out.accept(event.by(change.actor())));
      if (change.subject() instanceof Policy policy) {
        repolicedBy.put(policy.vhost(), change.actor());
      }
    }
    repolicedBy.forEach(
        (vhost, actor) ->
            after
                .queues()
                .under(vhost)
                .forEach(
                    queue ->
                        queuePolicy(queue, before, after, event -> out.accept(event.by(actor)))));
  }

  private void describe(TopologyChange<?> change, Topology topology, Consumer<Event> out) {
    Object subject = change.subject();
    boolean exists = change.after() != null;
    if (subject instanceof Binding binding) {
      out.accept(binding(binding, exists));
    } else if (subject instanceof Queue queue) {
      out.accept(exists ? queueCreated(queue) : queue("queue.deleted", queue));
    } else if (subject instanceof Exchange exchange) {
      out.accept(
          exists
              ? exchangeCreated(exchange, topology)
              : new Event("exchange.deleted").named(exchange.vhost(), exchange.name()));
    } else if (subject instanceof Policy policy) {
      policy(policy, exists, out);
    } else if (subject instanceof Parameter parameter) {
      out.accept(
          parameter(parameter.component(), parameter.name(), exists ? parameter.value() : null)
              .put("vhost", parameter.vhost()));
    } else if (subject instanceof GlobalParameter parameter) {
      out.accept(parameter("global", parameter.name(), exists ? parameter.value() : null));
    } else {
      AccountEvents.describe(change, peers, out);
    }
  }

  private static Event binding(Binding binding, boolean exists) {
    return new Event(exists ? "binding.created" : "binding.deleted")
        .put("vhost", binding.vhost())
        .put("source_name", binding.source())
        .put("source_kind", "exchange")
        .put("destination_name", binding.destination().name())
        .put("destination_kind", binding.destination().kind().name().toLowerCase(Locale.ROOT))
        .put("routing_key", binding.routingKey())
        .arguments(binding.arguments());
  }

  private static Event queue(String key, Queue queue) {
    return new Event(key)
        .named(queue.vhost(), queue.name())
        .put("type", "rabbit_" + queue.type() + "_queue");
  }

  private static Event queueCreated(Queue queue) {
    QueueNodes nodes = QueueNodes.of(queue);
    return queue("queue.created", queue)
        .put("durable", queue.durable())
        .put("auto_delete", queue.autoDelete())
        .put("exclusive", queue.isExclusive())
        .put("owner_pid", queue.placement().owner())
        .put("leader", nodes.leader())
        .put("members", nodes.members())
        .arguments(queue.arguments());
  }

  private Event exchangeCreated(Exchange exchange, Topology topology) {
    return new Event("exchange.created")
        .named(exchange.vhost(), exchange.name())
        .put("type", exchange.type())
        .put("durable", exchange.durable())
        .put("auto_delete", exchange.autoDelete())
        .put("internal", exchange.internal())
        .put("policy", broker.exchanges().govern(topology, exchange).policy())
        .arguments(exchange.arguments());
  }

  private static void policy(Policy policy, boolean exists, Consumer<Event> out) {
    if (policy.operator()) {
      out.accept(
          parameter(SettingChecks.OPERATOR_POLICY, policy.name(), exists ? fieldsOf(policy) : null)
              .put("vhost", policy.vhost()));
    }
    Event event =
        exists
            ? new Event("policy.set").putAll(fieldsOf(policy))
            : new Event(policy.operator() ? "operator.policy.cleared" : "policy.cleared");
    out.accept(event.named(policy.vhost(), policy.name()));
  }

  private static FieldTable fieldsOf(Policy policy) {
    return FieldTable.copyOf(
        Map.of(
            "pattern", FieldValue.of(policy.pattern()),
            "definition", policy.definition(),
            "priority", FieldValue.of(policy.priority()),
            "apply-to", FieldValue.of(policy.applyTo())));
  }

  private void queuePolicy(Queue queue, Topology before, Topology after, Consumer<Event> out) {
    Governed<Queue> now = broker.queues().govern(after, queue);
    if (before.queues().get(queue.vhost(), queue.name()) == null
        || now.equals(broker.queues().govern(before, queue))) {
      return;
    }
    Policy policy =
        now.policy().isEmpty()
            ? after.operatorPolicies().get(queue.vhost(), now.operatorPolicy())
            : after.policies().get(queue.vhost(), now.policy());
    out.accept(
        policy == null
            ? queue("queue.policy.cleared", queue)
            : queue("queue.policy.updated", queue)
                .putAll(fieldsOf(policy))
                .put("definition", now.definition()));
  }

  /** Takes a null value for one that was cleared. */
  static Event parameter(String component, String name, @Nullable FieldValue value) {
    Event event =
        value == null
            ? new Event("parameter.cleared")
            : new Event("parameter.set").put("value", Secrets.masked(value));
    return event.put("component", component).put("name", name);
  }
}
