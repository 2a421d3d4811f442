package dev.warren.internal.admin.http;

import dev.warren.internal.admin.FeatureAccess;

/** The routes of RabbitMQ's management API. */
final class RabbitRoutes {
  private RabbitRoutes() {}

  static void addTo(RouteTable table, Backend backend, ManagementSettings settings) {
    var rates = new Rates(System::nanoTime);
    var totals = new QueueTotals(backend);
    var clients = new ClientRoutes(backend, rates);
    clients.addTo(table);
    new OverviewRoutes(backend, settings, totals, rates).addTo(table);
    new HealthRoutes(backend, settings).addTo(table);
    new VhostRoutes(backend, settings.defaultQueueType(), totals, rates).addTo(table);
    new UserRoutes(backend).addTo(table);
    new PermissionRoutes(backend).addTo(table);
    new ExchangeRoutes(backend).addTo(table);
    new QueueRoutes(backend, clients, rates).addTo(table);
    new ReplicaRoutes(backend).addTo(table);
    new MessageRoutes(backend).addTo(table, settings.bodyBytesMax());
    new BindingRoutes(backend).addTo(table);
    new PolicyRoutes(backend).addTo(table);
    new DefinitionRoutes(backend).addTo(table, settings.bodyBytesMax());
    backend
        .broker()
        .features()
        .ifPresent(
            features ->
                new FeatureRoutes(new FeatureAccess(backend.broker().logins(), features))
                    .addTo(table));
  }
}
