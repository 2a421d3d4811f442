package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.MANAGEMENT;

import dev.warren.internal.broker.Call;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.replicas.ReplicaControl;
import dev.warren.internal.membership.MemberStatus;
import dev.warren.internal.topology.Labels;
import java.time.Instant;
import java.time.Period;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Checks that answer 200 or 503. As in RabbitMQ, the management tag is enough for each. */
record HealthRoutes(Backend backend, ManagementSettings settings) {
  private static final String CHECKS = "/api/health/checks/";
  private static final Call AS_NODE = new Call(Caller.NODE, ApiRequest.TIMEOUT);
  private static final int QUEUES_NAMED_MAX = 1000;

  void addTo(RouteTable table) {
    table.get(CHECKS + "alarms", MANAGEMENT, request -> alarms(false).now());
    table.get(CHECKS + "local-alarms", MANAGEMENT, request -> alarms(true).now());
    table.get(CHECKS + "port-listener/{port}", MANAGEMENT, this::port);
    table.get(CHECKS + "protocol-listener/{protocol}", MANAGEMENT, this::protocol);
    table.get(CHECKS + "certificate-expiration/{within}/{unit}", MANAGEMENT, this::certificates);
    table.get(CHECKS + "node-is-quorum-critical", MANAGEMENT, this::quorum);
    for (String check :
        List.of(
            "virtual-hosts",
            "metadata-store/initialized",
            "metadata-store/initialized/with-data")) {
      table.get(
          CHECKS + check,
          MANAGEMENT,
          request ->
              verdict(backend.store().isServing(), "this node is not up to date with a majority")
                  .now());
    }
    for (String path :
        List.of(
            CHECKS + "is-in-service",
            CHECKS + "ready-to-serve-clients",
            "/api/healthchecks/node")) {
      table.get(path, MANAGEMENT, request -> serving().now());
    }
    table.get(
        "/api/aliveness-test/{vhost}",
        MANAGEMENT,
        request ->
            request.map(
                backend.broker().vhosts().get(request.call(), request.path("vhost"), false),
                vhost -> serving()));
  }

  private Reply serving() {
    MemberStatus self = backend.membership().self();
    return verdict(
        backend.store().isServing() && self.isServing(),
        "this node is not serving: " + self.phase().name().toLowerCase(Locale.ROOT));
  }

  private Reply alarms(boolean onlyHere) {
    List<?> raised =
        backend.traffic().loads().alarms(AS_NODE).stream()
            .filter(alarm -> !onlyHere || alarm.node().equals(backend.membership().nodeName()))
            .map(alarm -> Json.object("node", alarm.node(), "resource", alarm.resource()))
            .toList();
    return verdict(
        raised.isEmpty(),
        "There are alarms in effect " + (onlyHere ? "on the node" : "in the cluster"),
        "alarms",
        raised);
  }

  private CompletableFuture<Reply> port(ApiRequest request) {
    if (!request.path("port").matches("[0-9]{1,5}")) {
      throw HttpRefusal.badRequest("Invalid port");
    }
    return listener("port", Long.valueOf(request.path("port")));
  }

  private CompletableFuture<Reply> protocol(ApiRequest request) {
    String asked = request.path("protocol").toLowerCase(Locale.ROOT);
    return listener(
        "protocol",
        switch (asked) {
          case "amqp091", "amqp0.9.1", "amqp0-9-1", "amqp0_9_1" -> "amqp";
          case "amqps", "amqp+tls", "amqp/tls", "amqp+ssl" -> "amqp/ssl";
          case "http_api", "management", "management_ui", "ui" -> "http";
          case "prometheus" -> "http/prometheus";
          case "cli", "distribution" -> "clustering";
          default -> asked;
        });
  }

  private CompletableFuture<Reply> listener(String field, Object wanted) {
    List<?> open =
        OverviewRoutes.listeners(backend.traffic().loads().ofThisNode(AS_NODE)).stream()
            .map(listener -> listener.get(field))
            .toList();
    return (open.contains(wanted)
            ? Reply.json(Json.object("status", "ok", field, wanted))
            : verdict(false, "No active listener", "missing", wanted, field + "s", open))
        .now();
  }

  private CompletableFuture<Reply> certificates(ApiRequest request) {
    if (!request.path("within").matches("[0-9]{1,6}")) {
      throw HttpRefusal.badRequest("the period must be a whole number of at most 6 digits");
    }
    int count = Integer.parseInt(request.path("within"));
    Instant limit =
        ZonedDateTime.now(ZoneOffset.UTC)
            .plus(
                switch (request.path("unit")) {
                  case "days" -> Period.ofDays(count);
                  case "weeks" -> Period.ofWeeks(count);
                  case "months" -> Period.ofMonths(count);
                  case "years" -> Period.ofYears(count);
                  default ->
                      throw HttpRefusal.badRequest("the unit must be days, weeks, months or years");
                })
            .toInstant();
    List<Object> expiring = new ArrayList<>();
    settings
        .certificates()
        .forEach(
            (keys, tls) ->
                tls.expiry()
                    .filter(limit::isAfter)
                    .ifPresent(
                        end ->
                            expiring.add(
                                Json.object(
                                    "node",
                                    backend.membership().nodeName(),
                                    "certfile",
                                    keys + ".certfile",
                                    "certfile_expires_on",
                                    List.of(end)))));
    return verdict(expiring.isEmpty(), "Certificates expiring", "expired", expiring).now();
  }

  private CompletableFuture<Reply> quorum(ApiRequest request) {
    return request.then(
        backend.membership().status(),
        status -> {
          if (status.members().size() == 1) {
            return Reply.json(Json.object("status", "ok", "reason", "single node cluster")).now();
          } else if (status.isSelfQuorumCritical()) {
            return verdict(
                    false,
                    "The cluster would lose its majority without this node",
                    "queues",
                    List.of())
                .now();
          }
          return request.then(
              backend.traffic().replicas().critical(AS_NODE, ""),
              critical -> {
                Guard guard = request.guard();
                return verdict(
                        critical.isEmpty(),
                        "There are quorum queues that would lose their quorum if the target node is shut down",
                        "queues",
                        critical.stream()
                            .map(ReplicaControl.Outcome::queue)
                            .filter(queue -> guard.sees(queue.vhost()))
                            .limit(QUEUES_NAMED_MAX)
                            .map(
                                queue ->
                                    Json.object(
                                        "name",
                                        queue.name(),
                                        "virtual_host",
                                        queue.vhost(),
                                        "type",
                                        queue.type(),
                                        "readable_name",
                                        Labels.queue(queue.vhost(), queue.name())))
                            .toList())
                    .now();
              });
        });
  }

  private static Reply verdict(boolean healthy, String reason, Object... details) {
    Map<String, @Nullable Object> failure = Json.object("status", "failed", "reason", reason);
    failure.putAll(Json.object(details));
    return healthy ? Reply.json(Json.object("status", "ok")) : Reply.json(503, failure);
  }
}
