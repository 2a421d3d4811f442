package dev.warren.internal.admin.console;

import dev.warren.internal.admin.http.Backend;
import dev.warren.internal.admin.http.RouteTable;
import dev.warren.internal.admin.http.Writes;
import dev.warren.internal.broker.access.Tag;

/** Everything under {@code /api/warren/}. It serves the console of the same release only. */
public final class ConsoleRoutes {
  private ConsoleRoutes() {}

  public static void addTo(RouteTable table, Backend backend) {
    table.pages("dev/warren/internal/admin/console/web");
    var cluster = new ClusterRoutes(backend);
    var playground = new Playground(backend);
    table.get("/api/warren/cluster", Tag.MONITORING, cluster::status);
    table.get("/api/warren/replicas/{vhost}/{queue}", Tag.MANAGEMENT, cluster::replicas);
    table.post(
        "/api/warren/replicas/{vhost}/{queue}/leader", Tag.ADMINISTRATOR, cluster::moveLeader);
    table.put("/api/warren/deprecated-features/{name}", Tag.ADMINISTRATOR, cluster::override);
    table.put(
        "/api/warren/users/{user}/tags",
        Tag.ADMINISTRATOR,
        request ->
            Writes.done(
                backend
                    .broker()
                    .users()
                    .setTags(request.call(), request.path("user"), request.json().words("tags"))));
    table.add(trial("/api/warren/route/{vhost}", playground::route));
    table.add(trial("/api/warren/filter", FilterCheck::answer));
    table.get("/api/warren/unroutable", Tag.MANAGEMENT, playground::unroutable);
    table.get("/api/warren/events", Tag.MANAGEMENT, new ChangeFeed(backend.broker().changes()));
    table.get("/api/warren/topology/{vhost}", Tag.MANAGEMENT, new TopologyRoute(backend.broker()));
  }

  private static RouteTable.Route trial(String template, RouteTable.Handler handler) {
    return new RouteTable.Route(
        "POST", template, Tag.MANAGEMENT, Playground.REQUEST_BYTES_MAX, handler);
  }
}
