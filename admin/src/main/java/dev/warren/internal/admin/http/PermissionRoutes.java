package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.ADMINISTRATOR;

import dev.warren.internal.broker.Done;
import dev.warren.internal.broker.Permissions;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.TopicPermission;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Permissions and topic permissions. */
record PermissionRoutes(Backend backend) {
  void addTo(RouteTable table) {
    Permissions permissions = backend.broker().permissions();
    for (String owner : List.of("/api/", "/api/vhosts/{vhost}/", "/api/users/{user}/")) {
      table.get(
          owner + "permissions",
          ADMINISTRATOR,
          request -> Listings.list(request, grants(request), PermissionRoutes::shape));
      table.get(
          owner + "topic-permissions",
          ADMINISTRATOR,
          request -> Listings.list(request, topicGrants(request), PermissionRoutes::topicShape));
    }
    String one = "/api/permissions/{vhost}/{user}";
    table.get(
        one,
        ADMINISTRATOR,
        request -> Listings.find(request, grants(request), any -> true, PermissionRoutes::shape));
    table.put(
        one,
        ADMINISTRATOR,
        request -> {
          JsonBody body = request.json();
          return put(
              permissions.set(
                  request.call(),
                  new Permission(
                      request.path("vhost"),
                      request.path("user"),
                      body.text("configure"),
                      body.text("write"),
                      body.text("read"))));
        });
    table.delete(
        one,
        ADMINISTRATOR,
        request ->
            Writes.delete(
                permissions.clear(request.call(), request.path("vhost"), request.path("user"))));
    String topic = "/api/topic-permissions/{vhost}/{user}";
    table.put(
        topic,
        ADMINISTRATOR,
        request -> {
          JsonBody body = request.json();
          return put(
              permissions.setTopic(
                  request.call(),
                  new TopicPermission(
                      request.path("vhost"),
                      request.path("user"),
                      body.text("exchange"),
                      body.text("write"),
                      body.text("read"))));
        });
    for (String path : List.of(topic, topic + "/{exchange}")) {
      table.get(path, ADMINISTRATOR, this::topicsOfUser);
      table.delete(
          path,
          ADMINISTRATOR,
          request ->
              Writes.delete(
                  permissions.clearTopic(
                      request.call(),
                      request.path("vhost"),
                      request.path("user"),
                      request.pathIfAny("exchange").orElse(null))));
    }
  }

  private CompletableFuture<Reply> topicsOfUser(ApiRequest request) {
    return request.then(
        Listings.all(request, topicGrants(request)),
        all -> {
          List<TopicPermission> found =
              all.stream().filter(grant -> request.fits("exchange", grant.exchange())).toList();
          return found.isEmpty()
              ? Reply.of(HttpRefusal.notFound()).now()
              : Listings.reply(request, found, PermissionRoutes::topicShape);
        });
  }

  /** Here RabbitMQ takes a missing vhost or user for a bad request. */
  private static CompletableFuture<Reply> put(CompletableFuture<Done> write) {
    return Writes.put(write)
        .exceptionally(
            failure ->
                Reply.of(
                    HttpRefusal.isNotFound(failure)
                        ? HttpRefusal.badRequest("vhost_or_user_not_found")
                        : failure));
  }

  private Listings.Source<Permission> grants(ApiRequest request) {
    return (call, page) ->
        backend
            .broker()
            .permissions()
            .list(call, request.vhost(), request.pathIfAny("user").orElse(null), page);
  }

  private Listings.Source<TopicPermission> topicGrants(ApiRequest request) {
    return (call, page) ->
        backend
            .broker()
            .permissions()
            .listTopic(call, request.vhost(), request.pathIfAny("user").orElse(null), page);
  }

  private static Map<String, @Nullable Object> shape(Permission grant) {
    return Json.object(
        "user",
        grant.user(),
        "vhost",
        grant.vhost(),
        "configure",
        grant.configure(),
        "write",
        grant.write(),
        "read",
        grant.read());
  }

  private static Map<String, @Nullable Object> topicShape(TopicPermission grant) {
    return Json.object(
        "user",
        grant.user(),
        "vhost",
        grant.vhost(),
        "exchange",
        grant.exchange(),
        "write",
        grant.write(),
        "read",
        grant.read());
  }
}
