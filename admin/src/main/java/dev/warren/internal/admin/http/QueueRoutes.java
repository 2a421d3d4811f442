package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.MANAGEMENT;

import dev.warren.internal.broker.Governed;
import dev.warren.internal.broker.QueueNodes;
import dev.warren.internal.broker.messaging.QueueDeletion;
import dev.warren.internal.broker.traffic.QueueContents;
import dev.warren.internal.broker.traffic.QueueContents.Inspected;
import dev.warren.internal.broker.validation.QueueDeclaration;
import dev.warren.internal.common.UserText;
import dev.warren.internal.queues.QueueStatus;
import dev.warren.internal.topology.Queue;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Queues. Only those that a reply holds, or is sorted by, are asked for their counts. */
record QueueRoutes(Backend backend, ClientRoutes clients, Rates rates) {
  /** A queue, and whether it has been asked for its counts. */
  private record Item(Inspected inspected, boolean asked) {}

  void addTo(RouteTable table) {
    for (String path : List.of("/api/queues", "/api/queues/detailed", "/api/queues/{vhost}")) {
      table.get(path, MANAGEMENT, this::list);
    }
    String one = "/api/queues/{vhost}/{name}";
    table.get(one, MANAGEMENT, this::get);
    table.put(one, MANAGEMENT, this::declare);
    table.delete(
        one,
        MANAGEMENT,
        request ->
            Writes.delete(
                contents()
                    .delete(
                        request.call(),
                        request.path("vhost"),
                        request.path("name"),
                        request.queryFlag("if-unused"),
                        request.queryFlag("if-empty"))
                    .thenApply(QueueDeletion.Deleted::done)));
    table.delete(
        one + "/contents",
        MANAGEMENT,
        request ->
            contents()
                .purge(request.call(), request.path("vhost"), request.path("name"))
                .thenApply(purged -> Reply.empty(204)));
  }

  private QueueContents contents() {
    return backend.traffic().queues();
  }

  private CompletableFuture<Reply> list(ApiRequest request) {
    return request.then(
        Listings.<Inspected>all(
            request, (call, page) -> contents().list(call, request.vhost(), page, false)),
        found ->
            Listings.reply(
                request,
                found.stream().map(queue -> new Item(queue, false)).toList(),
                this::shape,
                items -> count(request, items)));
  }

  private CompletableFuture<List<Item>> count(ApiRequest request, List<Item> items) {
    if (!request.wantsCounts("message", "consumers", "state")) {
      return CompletableFuture.completedFuture(items);
    }
    return contents()
        .count(request.call(), items.stream().map(item -> item.inspected().queue()).toList())
        .thenApply(counted -> counted.stream().map(queue -> new Item(queue, true)).toList());
  }

  private CompletableFuture<Reply> get(ApiRequest request) {
    return request.then(
        backend
            .broker()
            .queues()
            .get(request.call(), request.path("vhost"), request.path("name"), request.isLocal()),
        queue ->
            request.then(
                count(
                    request,
                    List.of(
                        new Item(
                            new Inspected(queue, QueueNodes.of(queue.subject()), null), false))),
                items -> {
                  Map<String, @Nullable Object> row = shape(items.get(0));
                  QueueStatus counts = items.get(0).inspected().counts();
                  boolean none =
                      (counts != null && counts.consumers() == 0)
                          || !Columns.of(request).wantsAny("consumer_details");
                  CompletableFuture<List<Map<String, @Nullable Object>>> consumers =
                      none
                          ? CompletableFuture.completedFuture(List.of())
                          : clients.consumersWith(
                              request, request.path("vhost"), "queue_name", request.path("name"));
                  return request.map(
                      consumers,
                      details -> {
                        row.put("consumer_details", details);
                        return Listings.one(request, row);
                      });
                }));
  }

  private CompletableFuture<Reply> declare(ApiRequest request) {
    JsonBody body = request.json();
    String home = body.text("node", "");
    if (body.flag("exclusive", false)) {
      throw HttpRefusal.badRequest("an exclusive queue needs a connection to belong to");
    }
    var queue =
        new QueueDeclaration(
            request.path("vhost"),
            request.path("name"),
            body.flag("durable", false),
            body.flag("auto_delete", false),
            JsonFields.table(body.object("arguments")),
            "",
            false,
            home);
    if (home.isEmpty()) {
      return Writes.put(backend.broker().queues().declare(request.call(), queue));
    }
    return request.then(
        backend.membership().status(),
        status -> {
          if (status.members().stream()
              .noneMatch(member -> member.name().equals(home) && member.isServing())) {
            throw HttpRefusal.badRequest("no node " + UserText.quote(home) + " is serving");
          }
          return Writes.put(backend.broker().queues().declare(request.call(), queue));
        });
  }

  private Map<String, @Nullable Object> shape(Item item) {
    Governed<Queue> governed = item.inspected().queue();
    Queue queue = governed.subject();
    QueueNodes nodes = item.inspected().nodes();
    Map<String, @Nullable Object> row =
        ExchangeRoutes.withPolicies(
            governed,
            Json.object(
                "name",
                queue.name(),
                "vhost",
                queue.vhost(),
                "type",
                queue.type(),
                "node",
                nodes.leader(),
                "durable",
                queue.durable(),
                "auto_delete",
                queue.autoDelete(),
                "exclusive",
                queue.isExclusive(),
                "arguments",
                JsonFields.object(queue.arguments()),
                "effective_policy_definition",
                JsonFields.object(governed.definition())));
    if (queue.placement().isReplicated()) {
      row.putAll(
          Json.object(
              "leader", nodes.leader(), "members", nodes.members(), "online", nodes.inSync()));
    }
    if (queue.isExclusive()) {
      row.put("owner_pid", queue.placement().owner());
    }
    QueueStatus counts = item.inspected().counts();
    if (item.asked()) {
      row.put("state", counts == null ? "down" : "running");
    }
    if (counts != null) {
      row.putAll(rates.depths(queue.id(), counts));
      row.putAll(
          Json.object(
              "consumers",
              counts.consumers(),
              "message_bytes",
              counts.readyBytes() + counts.unacknowledgedBytes(),
              "message_bytes_ready",
              counts.readyBytes(),
              "message_bytes_unacknowledged",
              counts.unacknowledgedBytes(),
              "message_stats",
              rates.messageStats(queue.id(), counts)));
    }
    return row;
  }
}
