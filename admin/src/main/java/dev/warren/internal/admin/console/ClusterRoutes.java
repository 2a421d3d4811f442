package dev.warren.internal.admin.console;

import dev.warren.internal.admin.FeatureAccess;
import dev.warren.internal.admin.http.ApiRequest;
import dev.warren.internal.admin.http.Backend;
import dev.warren.internal.admin.http.HttpRefusal;
import dev.warren.internal.admin.http.Json;
import dev.warren.internal.admin.http.JsonFields;
import dev.warren.internal.admin.http.Reply;
import dev.warren.internal.broker.replicas.ReplicaControl;
import dev.warren.internal.broker.traffic.Loads;
import dev.warren.internal.flags.Features;
import dev.warren.internal.flags.Words;
import dev.warren.internal.membership.MemberStatus;
import dev.warren.internal.queues.replication.ReplicaSet;
import dev.warren.model.FieldTable;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The members, the replicas of queues, and the cluster's verdict on deprecated features. */
final class ClusterRoutes {
  private final Backend backend;

  ClusterRoutes(Backend backend) {
    this.backend = backend;
  }

  /** As this node sees it, which works without a majority. */
  CompletableFuture<Reply> status(ApiRequest request) {
    Loads loads = backend.traffic().loads();
    var alarms =
        loads.alarms(request.call()).stream()
            .map(alarm -> Json.object("node", alarm.node(), "resource", alarm.resource()))
            .toList();
    return loads
        .ofAllNodes(request.call())
        .thenCombineAsync(
            backend.membership().status(),
            (nodes, status) ->
                Reply.json(
                    Json.object(
                        "leader", status.leader(),
                        "term", status.term(),
                        "quorum_critical", status.isSelfQuorumCritical(),
                        "alarms", alarms,
                        "members", members(status.members(), nodes.page().items()))),
            backend.workers());
  }

  /** A member's lag is how many log entries it has applied fewer than the one furthest on. */
  private static List<?> members(List<MemberStatus> members, List<FieldTable> loads) {
    long furthest = members.stream().mapToLong(MemberStatus::appliedIndex).max().orElse(0);
    return members.stream()
        .map(
            member ->
                Json.object(
                    "name", member.name(),
                    "state", Words.of(member.phase()),
                    "detail", member.detail(),
                    "version", member.release(),
                    "applied_index", member.isReachable() ? member.appliedIndex() : null,
                    "lag", member.isReachable() ? furthest - member.appliedIndex() : null,
                    "load",
                        loads.stream()
                            .filter(load -> member.name().equals(load.text("node")))
                            .findAny()
                            .map(JsonFields::object)))
        .toList();
  }

  CompletableFuture<Reply> replicas(ApiRequest request) {
    ReplicaControl control = backend.traffic().replicas();
    return request.map(
        control.status(request.call(), request.path("vhost"), request.path("queue")),
        status -> {
          ReplicaSet record = status.record();
          var replicas =
              status.members().stream()
                  .map(
                      member ->
                          Json.object(
                              "node", member.node(),
                              "state", member.state(),
                              "in_sync", record.inSync().contains(member.node()),
                              "missing", member.missing()))
                  .toList();
          return Reply.json(Json.object("quorum", record.quorum(), "replicas", replicas));
        });
  }

  CompletableFuture<Reply> moveLeader(ApiRequest request) {
    return backend
        .traffic()
        .replicas()
        .lead(
            request.call(),
            request.path("vhost"),
            request.path("queue"),
            request.json().text("node"))
        .thenApply(done -> Reply.empty(204));
  }

  CompletableFuture<Reply> override(ApiRequest request) {
    Features features = backend.broker().features().orElseThrow(HttpRefusal::notFound);
    var body = request.json();
    body.required("permitted");
    boolean permitted = body.flag("permitted", false);
    return new FeatureAccess(backend.broker().logins(), features)
        .change(request.call(), order -> features.override(order, request.path("name"), permitted))
        .thenApply(done -> Reply.empty(204));
  }
}
