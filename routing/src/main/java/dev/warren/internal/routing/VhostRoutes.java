package dev.warren.internal.routing;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.index.ShrinkingMap;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The exchanges of one vhost in one {@link RoutingTable}. Any thread may use the public methods.
 */
public final class VhostRoutes {
  private final String vhost;
  private final ExchangeTypes types;
  private final ShrinkingMap<String, ExchangeRoutes> exchanges = new ShrinkingMap<>();
  private volatile boolean removed;

  VhostRoutes(String vhost, ExchangeTypes types) {
    this.vhost = vhost;
    this.types = types;
    Exchange nameless = new Exchange(vhost, "", "direct", true, false, false, FieldTable.EMPTY);
    exchanges.put("", new ExchangeRoutes(nameless, types));
  }

  /**
   * The copies to enqueue, in no particular order; none if the message is unroutable. Whether the
   * publisher may use the exchange is for the caller to check.
   *
   * @throws WarrenException NOT_FOUND if the vhost or exchange is missing, INVALID_ARGUMENT for a
   *     malformed CC or BCC header, UNSUPPORTED or INTERNAL if the type of an exchange on the way
   *     is missing or faulty, LIMIT_REACHED if actions multiply the message beyond the limit
   */
  public List<Copy> route(String exchange, Message message) {
    return new Journey(this, message, null).from(require(exchange));
  }

  /**
   * Routes as {@link #route} does, and records why. It reads every binding of the exchanges shown.
   */
  public Explanation explain(String exchange, Message message) {
    Trace trace = new Trace();
    return trace.finish(new Journey(this, message, trace).from(require(exchange)));
  }

  /** The exchange as it was declared, or null if there is none. */
  public @Nullable Exchange exchange(String name) {
    ExchangeRoutes routes = removed ? null : find(name);
    return routes == null ? null : routes.declaration();
  }

  @Nullable ExchangeRoutes find(String exchange) {
    return exchanges.get(exchange);
  }

  void putExchange(Exchange exchange, Supplier<Optional<String>> alternate) {
    if (exchange.name().isEmpty()) {
      return;
    }
    ExchangeRoutes old = find(exchange.name());
    if (old != null && old.declaration().equals(exchange)) {
      old.setAlternate(alternate);
      return;
    }
    ExchangeRoutes routes = new ExchangeRoutes(exchange, types);
    routes.setAlternate(alternate);
    if (old != null) {
      old.bindings().forEach(routes::add);
    }
    exchanges.put(exchange.name(), routes);
  }

  void removeExchange(String exchange) {
    if (!exchange.isEmpty()) {
      exchanges.remove(exchange);
    }
  }

  void close() {
    removed = true;
  }

  static WarrenException noVhost(String vhost) {
    return new WarrenException(ErrorCode.NOT_FOUND, "no vhost " + UserText.quote(vhost));
  }

  private ExchangeRoutes require(String exchange) {
    if (removed) {
      throw noVhost(vhost);
    }
    ExchangeRoutes routes = find(exchange);
    if (routes == null) {
      throw new WarrenException(
          ErrorCode.NOT_FOUND,
          "no exchange " + UserText.quote(exchange) + " in vhost " + UserText.quote(vhost));
    }
    return routes;
  }
}
