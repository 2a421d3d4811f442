package dev.warren.internal.admin.http;

import static dev.warren.internal.broker.access.Tag.MANAGEMENT;

import dev.warren.internal.broker.Exchanges;
import dev.warren.internal.broker.Governed;
import dev.warren.model.Exchange;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Exchanges. */
record ExchangeRoutes(Backend backend) {
  void addTo(RouteTable table) {
    Exchanges exchanges = backend.broker().exchanges();
    for (String path : List.of("/api/exchanges", "/api/exchanges/{vhost}")) {
      table.get(
          path,
          MANAGEMENT,
          request ->
              Listings.list(
                  request,
                  (call, page) -> exchanges.list(call, request.vhost(), page),
                  ExchangeRoutes::shape));
    }
    String one = "/api/exchanges/{vhost}/{name}";
    table.get(
        one,
        MANAGEMENT,
        request ->
            request.map(
                exchanges.get(
                    request.call(),
                    request.path("vhost"),
                    request.exchange("name"),
                    request.isLocal()),
                found -> Listings.one(request, shape(found))));
    table.put(
        one,
        MANAGEMENT,
        request -> {
          JsonBody body = request.json();
          return Writes.put(
              exchanges.declare(
                  request.call(),
                  new Exchange(
                      request.path("vhost"),
                      request.exchange("name"),
                      body.text("type", "direct"),
                      body.flag("durable", false),
                      body.flag("auto_delete", false),
                      body.flag("internal", false),
                      JsonFields.table(body.object("arguments")))));
        });
    table.delete(
        one,
        MANAGEMENT,
        request ->
            Writes.delete(
                exchanges.delete(
                    request.call(),
                    request.path("vhost"),
                    request.exchange("name"),
                    request.queryFlag("if-unused"))));
  }

  private static Map<String, @Nullable Object> shape(Governed<Exchange> governed) {
    Exchange exchange = governed.subject();
    return withPolicies(
        governed,
        Json.object(
            "name",
            exchange.name(),
            "vhost",
            exchange.vhost(),
            "type",
            exchange.type(),
            "durable",
            exchange.durable(),
            "auto_delete",
            exchange.autoDelete(),
            "internal",
            exchange.internal(),
            "arguments",
            JsonFields.object(exchange.arguments())));
  }

  static Map<String, @Nullable Object> withPolicies(
      Governed<?> governed, Map<String, @Nullable Object> row) {
    if (!governed.policy().isEmpty()) {
      row.put("policy", governed.policy());
    }
    if (!governed.operatorPolicy().isEmpty()) {
      row.put("operator_policy", governed.operatorPolicy());
    }
    return row;
  }
}
