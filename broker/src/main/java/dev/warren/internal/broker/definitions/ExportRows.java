package dev.warren.internal.broker.definitions;

import dev.warren.internal.broker.access.Passwords;
import dev.warren.internal.broker.validation.SettingChecks;
import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JSON objects of an export, with their keys in a fixed order. Made as they are asked for. */
final class ExportRows {
  /** One JSON object. */
  static final class Row {
    final Map<String, FieldValue> fields = new LinkedHashMap<>();

    Row put(String key, FieldValue value) {
      fields.put(key, value);
      return this;
    }

    Row put(String key, String value) {
      return put(key, FieldValue.of(value));
    }

    Row put(String key, boolean value) {
      return put(key, FieldValue.of(value));
    }
  }

  /** The release of RabbitMQ whose format this is. */
  private static final String FORMAT_VERSION = "4.0.0";

  private final Topology topology;
  private final @Nullable Vhost only;

  ExportRows(Topology topology, @Nullable Vhost only) {
    this.topology = topology;
    this.only = only;
  }

  Row header() {
    Row header =
        new Row()
            .put("rabbit_version", FORMAT_VERSION)
            .put("rabbitmq_version", FORMAT_VERSION)
            .put("product_name", "Warren")
            .put("rabbitmq_definition_format", only == null ? "cluster" : "single_virtual_host");
    return only == null
        ? header
        : header.put("original_vhost_name", only.name()).put("metadata", metadata(only));
  }

  List<Part> parts() {
    return Arrays.stream(Part.values()).filter(part -> only == null || part.perVhost).toList();
  }

  Iterator<Row> of(Part part) {
    Stream<Row> rows =
        switch (part) {
          case VHOSTS -> all(topology.vhosts()).map(ExportRows::vhost);
          case USERS -> all(topology.users()).map(ExportRows::user);
          case PERMISSIONS -> all(topology.permissions()).map(this::permission);
          case TOPIC_PERMISSIONS -> all(topology.topicPermissions()).map(this::topicPermission);
          case GLOBAL_PARAMETERS ->
              all(topology.globalParameters())
                  .map(each -> new Row().put("name", each.name()).put("value", each.value()));
          case PARAMETERS -> parameters().map(this::parameter);
          case POLICIES ->
              all(topology.policies()).map(each -> policy(named(each.vhost(), each.name()), each));
          case EXCHANGES ->
              all(topology.exchanges())
                  .filter(each -> !Reserved.isReserved(each.name()))
                  .map(this::exchange);
          case QUEUES ->
              all(topology.queues()).filter(queue -> !queue.isExclusive()).map(this::queue);
          case BINDINGS ->
              (only == null ? topology.bindings().all() : topology.bindings().in(only.name()))
                  .stream().filter(binding -> !leadsToExclusiveQueue(binding)).map(this::binding);
        };
    return rows.iterator();
  }

  private boolean leadsToExclusiveQueue(Binding binding) {
    Queue queue =
        binding.destination().kind() == Destination.Kind.QUEUE
            ? topology.queues().get(binding.vhost(), binding.destination().name())
            : null;
    return queue != null && queue.isExclusive();
  }

  private <T> Stream<T> all(Rows<T> rows) {
    return (only == null ? rows : rows.under(only.name())).stream();
  }

  private Row in(String vhost) {
    return only == null ? new Row().put("vhost", vhost) : new Row();
  }

  private Row named(String vhost, String name) {
    return in(vhost).put("name", name);
  }

  /** RabbitMQ reads the metadata from one place or the other, depending on its release. */
  private static Row vhost(Vhost vhost) {
    Row row = new Row().put("name", vhost.name());
    metadata(vhost).forEach(row::put);
    return row.put("metadata", metadata(vhost));
  }

  private static FieldTable metadata(Vhost vhost) {
    FieldTable metadata =
        FieldTable.of("description", FieldValue.of(vhost.description()))
            .with("tags", texts(vhost.tags()));
    if (!vhost.defaultQueueType().isEmpty()) {
      metadata = metadata.with("default_queue_type", FieldValue.of(vhost.defaultQueueType()));
    }
    return vhost.protectedFromDeletion()
        ? metadata.with("protected_from_deletion", FieldValue.of(true))
        : metadata;
  }

  private static Row user(User user) {
    return new Row()
        .put("name", user.name())
        .put("password_hash", Passwords.base64(user.password()))
        .put("hashing_algorithm", Passwords.moduleOf(user.password().algorithm()))
        .put("tags", texts(user.tags()))
        .put("limits", numbers(user.limits()));
  }

  private Row permission(Permission grant) {
    return in(grant.vhost())
        .put("user", grant.user())
        .put("configure", grant.configure())
        .put("write", grant.write())
        .put("read", grant.read());
  }

  private Row topicPermission(TopicPermission grant) {
    return in(grant.vhost())
        .put("user", grant.user())
        .put("exchange", grant.exchange())
        .put("write", grant.write())
        .put("read", grant.read());
  }

  private Stream<Parameter> parameters() {
    return Stream.concat(impliedParameters(), all(topology.parameters()));
  }

  Stream<Parameter> impliedParameters() {
    Stream<Parameter> limits =
        all(topology.vhosts())
            .filter(vhost -> !vhost.limits().isEmpty())
            .map(
                vhost ->
                    new Parameter(
                        vhost.name(),
                        SettingChecks.VHOST_LIMITS,
                        "limits",
                        numbers(vhost.limits())));
    Stream<Parameter> operatorPolicies =
        all(topology.operatorPolicies())
            .map(
                policy ->
                    new Parameter(
                        policy.vhost(),
                        SettingChecks.OPERATOR_POLICY,
                        policy.name(),
                        FieldTable.copyOf(policy(new Row(), policy).fields)));
    return Stream.concat(limits, operatorPolicies);
  }

  private Row parameter(Parameter parameter) {
    return named(parameter.vhost(), parameter.name())
        .put("component", parameter.component())
        .put("value", parameter.value());
  }

  private static Row policy(Row row, Policy policy) {
    return row.put("pattern", policy.pattern())
        .put("apply-to", policy.applyTo())
        .put("priority", FieldValue.of(policy.priority()))
        .put("definition", policy.definition());
  }

  private Row exchange(Exchange exchange) {
    return named(exchange.vhost(), exchange.name())
        .put("type", exchange.type())
        .put("durable", exchange.durable())
        .put("auto_delete", exchange.autoDelete())
        .put("internal", exchange.internal())
        .put("arguments", exchange.arguments());
  }

  private Row queue(Queue queue) {
    return named(queue.vhost(), queue.name())
        .put("durable", queue.durable())
        .put("auto_delete", queue.autoDelete())
        .put("arguments", queue.arguments());
  }

  private Row binding(Binding binding) {
    return in(binding.vhost())
        .put("source", binding.source())
        .put("destination", binding.destination().name())
        .put("destination_type", binding.destination().kind().name().toLowerCase(Locale.ROOT))
        .put("routing_key", binding.routingKey())
        .put("arguments", binding.arguments());
  }

  private static FieldValue texts(List<String> texts) {
    return new FieldValue.Array(texts.stream().map(FieldValue::of).toList());
  }

  private static FieldTable numbers(Map<String, Long> numbers) {
    Map<String, FieldValue> fields = new HashMap<>();
    numbers.forEach((name, number) -> fields.put(name, FieldValue.of(number.longValue())));
    return FieldTable.copyOf(fields);
  }
}
