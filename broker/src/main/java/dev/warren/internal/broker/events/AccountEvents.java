package dev.warren.internal.broker.events;

import dev.warren.internal.broker.messaging.Peers;
import dev.warren.internal.broker.validation.SettingChecks;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The events about vhosts, users, their limits, and permissions. */
final class AccountEvents {
  private static final String LIMITS = "limits";

  private AccountEvents() {}

  static void describe(TopologyChange<?> change, Peers peers, Consumer<Event> out) {
    boolean exists = change.after() != null;
    if (change instanceof TopologyChange.OfVhost vhost) {
      vhost(vhost, peers, out);
    } else if (change instanceof TopologyChange.OfUser user) {
      user(user, out);
    } else if (change.subject() instanceof Permission grant) {
      Event event =
          exists
              ? new Event("permission.created")
                  .put("configure", grant.configure())
                  .put("write", grant.write())
                  .put("read", grant.read())
              : new Event("permission.deleted");
      out.accept(event.put("user", grant.user()).put("vhost", grant.vhost()));
    } else if (change.subject() instanceof TopicPermission grant) {
      Event event =
          exists
              ? new Event("topic.permission.created")
                  .put("write", grant.write())
                  .put("read", grant.read())
              : new Event("topic.permission.deleted");
      out.accept(
          event
              .put("user", grant.user())
              .put("vhost", grant.vhost())
              .put("exchange", grant.exchange()));
    }
  }

  private static void vhost(TopologyChange.OfVhost change, Peers peers, Consumer<Event> out) {
    Vhost was = change.before();
    Vhost now = change.after();
    String name = change.subject().name();
    if (now != null && (was == null || !was.withLimits(now.limits()).equals(now))) {
      out.accept(
          was == null
              ? metadata("vhost.created", now, peers)
              : metadata("vhost.updated", now, peers)
                  .put("deletion_protection", now.protectedFromDeletion()));
    }
    if (now != null && was != null && !was.tags().equals(now.tags())) {
      out.accept(new Event("vhost.tags.set").put("name", name).put("tags", now.tags()));
    }
    FieldTable limits = table(now == null ? Map.of() : now.limits());
    if (!limits.equals(table(was == null ? Map.of() : was.limits()))) {
      out.accept(
          TopologyEvents.parameter(
                  SettingChecks.VHOST_LIMITS, LIMITS, limits.isEmpty() ? null : limits)
              .put("vhost", name));
      out.accept(limits("vhost", limits).put("vhost", name));
    }
    if (now == null) {
      out.accept(new Event("vhost.deleted").put("name", name));
    }
  }

  private static Event metadata(String key, Vhost vhost, Peers peers) {
    Map<String, FieldValue> states =
        new HashMap<>(Map.of(peers.selfName(), FieldValue.of("running")));
    peers
        .others()
        .forEach(
            node ->
                states.put(
                    node.name(), FieldValue.of(peers.isUp(node.name()) ? "running" : "nodedown")));
    String type = vhost.defaultQueueType().isEmpty() ? "undefined" : vhost.defaultQueueType();
    return new Event(key)
        .put("name", vhost.name())
        .put("description", vhost.description())
        .put("tags", vhost.tags())
        .put("default_queue_type", type)
        .put("protected_from_deletion", vhost.protectedFromDeletion())
        .put("tracing", false)
        .put("cluster_state", FieldTable.copyOf(states))
        .put(
            "metadata",
            "#{description => %s,tags => [%s],default_queue_type => %s}"
                .formatted(
                    ErlangText.binary(vhost.description()),
                    String.join(",", vhost.tags()),
                    ErlangText.binary(type)));
  }

  private static void user(TopologyChange.OfUser change, Consumer<Event> out) {
    User was = change.before();
    User now = change.after();
    String name = change.subject().name();
    if (now == null) {
      out.accept(new Event("user.deleted").put("name", name));
      return;
    }
    if (was == null) {
      out.accept(new Event("user.created").put("name", name));
    } else if (!was.password().equals(now.password())) {
      out.accept(
          new Event(now.password().isSet() ? "user.password.changed" : "user.password.cleared")
              .put("name", name));
    }
    if (!now.tags().equals(was == null ? List.of() : was.tags())) {
      out.accept(new Event("user.tags.set").put("name", name).put("tags", now.tags()));
    }
    if (!now.limits().equals(was == null ? Map.of() : was.limits())) {
      out.accept(limits("user", table(now.limits())).put("username", name));
    }
  }

  private static Event limits(String owner, FieldTable limits) {
    return new Event(owner + (limits.isEmpty() ? ".limits.cleared" : ".limits.set"))
        .put("name", LIMITS)
        .putAll(limits);
  }

  private static FieldTable table(Map<String, Long> limits) {
    return FieldTable.copyOf(
        limits.entrySet().stream()
            .collect(
                Collectors.toMap(
                    Map.Entry::getKey, limit -> FieldValue.of(limit.getValue().longValue()))));
  }
}
