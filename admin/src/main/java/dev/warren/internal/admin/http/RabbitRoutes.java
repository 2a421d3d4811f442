package dev.warren.internal.admin.http;

import dev.warren.internal.broker.access.Tag;

/** The routes of RabbitMQ's management API. */
final class RabbitRoutes {
  private RabbitRoutes() {}

  static void addTo(RouteTable table, Backend backend, ManagementSettings settings) {
    table.get(
        "/api/whoami",
        Tag.MANAGEMENT,
        request ->
            Reply.json(Json.object("name", request.caller().name(), "tags", request.guard().tags()))
                .now());
  }
}
