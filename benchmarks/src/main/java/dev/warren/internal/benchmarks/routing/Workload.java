package dev.warren.internal.benchmarks.routing;

import dev.warren.internal.routing.ExchangeTypes;
import dev.warren.internal.routing.RoutingTable;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.util.Map;
import java.util.Random;

/** A family of bindings, numbered from 0, and for each number a message that matches it alone. */
public enum Workload {
  DIRECT("direct"),
  TOPIC("topic"),
  HEADERS("headers"),
  FILTER_EQUAL("amqp-filter"),
  FILTER_IN("amqp-filter"),
  FILTER_RANGE("amqp-filter"),
  FILTER_PREFIX("amqp-filter"),
  FILTER_SHARED_FIRST("amqp-filter"),
  FILTER_SHARED_LAST("amqp-filter");

  private final String type;

  Workload(String type) {
    this.type = type;
  }

  Exchange exchange() {
    return new Exchange("/", "x", type, true, false, false, FieldTable.EMPTY);
  }

  /** A table with the first bindings of the family. */
  RoutingTable table(ExchangeTypes types, int bindings) {
    RoutingTable table = new RoutingTable(types);
    table.addVhost("/");
    table.putExchange(exchange(), null);
    for (int n = 0; n < bindings; n++) {
      table.addBinding(binding(n));
    }
    return table;
  }

  Binding binding(int n) {
    return switch (this) {
      case DIRECT -> binding(n, key(n), FieldTable.EMPTY);
      case TOPIC ->
          binding(n, "orders.u" + n + (n % 2 == 0 ? ".*.created" : ".#"), FieldTable.EMPTY);
      case HEADERS ->
          binding(
              n,
              "",
              FieldTable.of("region", FieldValue.of("eu")).with("user", FieldValue.of("u" + n)));
      case FILTER_EQUAL -> filter(n, "user = 'u" + n + "'");
      case FILTER_IN -> filter(n, "user IN ('u" + n + "', 'v" + n + "', 'w" + n + "')");
      case FILTER_RANGE -> filter(n, "amount >= " + n * 10 + " AND amount < " + (n + 1) * 10);
      case FILTER_PREFIX -> filter(n, "path LIKE '/u" + n + "/%'");
      case FILTER_SHARED_FIRST -> filter(n, "region = 'eu' AND user = 'u" + n + "'");
      case FILTER_SHARED_LAST -> filter(n, "user = 'u" + n + "' AND zone = 'eu'");
    };
  }

  /** Every workload has the same messages, so that drawing one costs them all the same. */
  static Message message(int n, Random random) {
    return Message.of(
        key(n),
        FieldTable.copyOf(
            Map.of(
                "amount", FieldValue.of(n * 10L + random.nextInt(10)),
                "path", FieldValue.of("/u" + n + "/cart"),
                "region", FieldValue.of("eu"),
                "user", FieldValue.of("u" + n),
                "zone", FieldValue.of("eu"))));
  }

  private static String key(int n) {
    return "orders.u" + n + ".eu.created";
  }

  private static Binding filter(int n, String predicate) {
    return binding(n, "", FieldTable.of("routingkey", FieldValue.of(predicate)));
  }

  private static Binding binding(int n, String key, FieldTable arguments) {
    return new Binding("/", "x", Destination.queue("q" + n), key, arguments);
  }
}
