package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.ADMINISTRATOR;

import dev.warren.internal.broker.replicas.ReplicaControl;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The replicas of quorum queues, and their leaders' spread. */
record ReplicaRoutes(Backend backend) {
  private static final ReplicaControl.Selection ALL = new ReplicaControl.Selection("", "", "");

  void addTo(RouteTable table) {
    ReplicaControl control = backend.traffic().replicas();
    String ofQueue = "/api/queues/quorum/{vhost}/{name}/replicas/";
    table.post(
        ofQueue + "add",
        ADMINISTRATOR,
        request ->
            reply(
                control.add(
                    request.call(),
                    request.path("vhost"),
                    request.path("name"),
                    request.json().text("node"))));
    table.add(
        new RouteTable.Route(
            "DELETE",
            ofQueue + "delete",
            ADMINISTRATOR,
            RouteTable.BODY_BYTES_DEFAULT,
            request ->
                reply(
                    control.delete(
                        request.call(),
                        request.path("vhost"),
                        request.path("name"),
                        request.json().text("node")))));
    String onNode = "/api/queues/quorum/replicas/on/{node}/";
    table.post(
        onNode + "grow",
        ADMINISTRATOR,
        request -> {
          JsonBody body = request.json();
          String strategy = body.text("strategy", "all");
          if (!strategy.matches("all|even")) {
            throw HttpRefusal.badRequest("the strategy must be all or even");
          }
          return reply(
              control.grow(
                  request.call(),
                  new ReplicaControl.Selection(
                      body.text("vhost_pattern", ""), body.text("queue_pattern", ""), ""),
                  request.path("node"),
                  strategy.equals("even")));
        });
    table.delete(
        onNode + "shrink",
        ADMINISTRATOR,
        request -> reply(control.shrink(request.call(), ALL, request.path("node"))));
    table.post(
        "/api/rebalance/queues",
        ADMINISTRATOR,
        request -> reply(control.rebalance(request.call(), ALL)));
  }

  /** The first refusal stands for all. The other queues have been changed all the same. */
  private static CompletableFuture<Reply> reply(
      CompletableFuture<List<ReplicaControl.Outcome>> change) {
    return change.thenApply(
        outcomes ->
            outcomes.stream()
                .flatMap(outcome -> Stream.ofNullable(outcome.refusal()))
                .findFirst()
                .map(Reply::of)
                .orElseGet(() -> Reply.empty(204)));
  }
}
