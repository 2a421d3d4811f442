package dev.warren.internal.topology;

import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import java.util.List;

/** The names that belong to the broker. */
public final class Reserved {
  public static final String ALTERNATE_EXCHANGE = "alternate-exchange";

  public static final String EVENT_EXCHANGE = "amq.rabbitmq.event";

  public static final String LOG_EXCHANGE = "amq.rabbitmq.log";

  private Reserved() {}

  /** Whether users may not create an exchange or a queue of this name. */
  public static boolean isReserved(String name) {
    return name.isEmpty() || name.startsWith("amq.");
  }

  /** The exchanges that every vhost has. */
  public static List<Exchange> exchanges(String vhost) {
    return List.of(
        exchange(vhost, "", "direct", false),
        exchange(vhost, "amq.direct", "direct", false),
        exchange(vhost, "amq.fanout", "fanout", false),
        exchange(vhost, "amq.headers", "headers", false),
        exchange(vhost, "amq.match", "headers", false),
        exchange(vhost, "amq.rabbitmq.trace", "topic", true),
        exchange(vhost, "amq.topic", "topic", false));
  }

  /** Only one vhost has it. */
  public static Exchange eventExchange(String vhost) {
    return exchange(vhost, EVENT_EXCHANGE, "topic", true);
  }

  /** The default vhost has it, once a node is set to log there. */
  public static Exchange logExchange(String vhost) {
    return exchange(vhost, LOG_EXCHANGE, "topic", true);
  }

  private static Exchange exchange(String vhost, String name, String type, boolean internal) {
    return new Exchange(vhost, name, type, true, false, internal, FieldTable.EMPTY);
  }
}
