package dev.warren.internal.admin.console;

import dev.warren.internal.admin.http.ApiRequest;
import dev.warren.internal.admin.http.HttpRefusal;
import dev.warren.internal.admin.http.Json;
import dev.warren.internal.admin.http.Reply;
import dev.warren.internal.admin.http.RouteTable;
import dev.warren.internal.broker.Changes;
import dev.warren.internal.broker.TopologyWatch;
import dev.warren.internal.topology.GlobalParameter;
import dev.warren.internal.topology.Parameter;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.Policy;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.TopologyChange;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The changes that the caller may see, after a log index. It is polled and never waits, since a
 * browser has only six connections to a host for all its tabs.
 */
final class ChangeFeed implements RouteTable.Handler {
  private static final int EVENTS_MAX = 200;
  private static final int ENTRIES_READ_MAX = 10_000;

  private final Changes changes;

  ChangeFeed(Changes changes) {
    this.changes = changes;
  }

  @Override
  public CompletableFuture<Reply> handle(ApiRequest request) {
    OptionalLong after = request.query("after").map(ChangeFeed::index).orElse(OptionalLong.empty());
    return request.map(changes.watch(request.call(), after, null, () -> {}), ChangeFeed::latest);
  }

  private static OptionalLong index(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw HttpRefusal.badRequest("after must be a log index");
    }
    return OptionalLong.of(Long.parseLong(text));
  }

  /** Of a burst, the last are told and the others counted. */
  private static Reply latest(TopologyWatch watch) {
    try (watch) {
      Deque<TopologyChange<?>> kept = new ArrayDeque<>();
      long omitted = 0;
      for (int read = 0; read < ENTRIES_READ_MAX; read++) {
        TopologyWatch.Entry entry = watch.poll();
        if (entry == null) {
          break;
        }
        for (TopologyChange<?> change : entry.changes()) {
          kept.add(change);
          if (kept.size() > EVENTS_MAX) {
            kept.remove();
            omitted++;
          }
        }
      }
      return Reply.json(
          Json.object(
              "index", watch.position(),
              "omitted", omitted,
              "events", kept.stream().map(ChangeFeed::event).toList()));
    }
  }

  /** Only names: the value of a parameter may hold a secret. */
  private record Subject(String kind, @Nullable String vhost, String name, String detail) {}

  private static Object event(TopologyChange<?> change) {
    Subject subject = subject(change.subject());
    String effect =
        change.before() == null ? "created" : change.after() == null ? "deleted" : "updated";
    return Json.object(
        "key", subject.kind() + "." + effect,
        "vhost", subject.vhost(),
        "subject", subject.name(),
        "detail", subject.detail(),
        "actor", change.actor());
  }

  private static Subject subject(Object thing) {
    if (thing instanceof Queue queue) {
      return new Subject("queue", queue.vhost(), queue.name(), queue.type());
    } else if (thing instanceof Exchange exchange) {
      return new Subject("exchange", exchange.vhost(), exchange.name(), exchange.type());
    } else if (thing instanceof Binding binding) {
      String ends = binding.source() + " → " + binding.destination().name();
      return new Subject("binding", binding.vhost(), ends, binding.routingKey());
    } else if (thing instanceof Policy policy) {
      String kind = policy.operator() ? "operator.policy" : "policy";
      return new Subject(kind, policy.vhost(), policy.name(), "");
    } else if (thing instanceof Permission grant) {
      return new Subject("permission", grant.vhost(), grant.user(), "");
    } else if (thing instanceof TopicPermission grant) {
      return new Subject("topic.permission", grant.vhost(), grant.user(), grant.exchange());
    } else if (thing instanceof Parameter setting) {
      return new Subject("parameter", setting.vhost(), setting.name(), setting.component());
    } else if (thing instanceof GlobalParameter setting) {
      return new Subject("parameter", null, setting.name(), "global");
    } else if (thing instanceof Vhost vhost) {
      return new Subject("vhost", vhost.name(), vhost.name(), "");
    }
    return new Subject("user", null, ((User) thing).name(), "");
  }
}
