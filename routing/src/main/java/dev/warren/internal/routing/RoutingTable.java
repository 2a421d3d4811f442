package dev.warren.internal.routing;

import dev.warren.internal.routing.index.ShrinkingMap;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.Message;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The routing indexes of every vhost. One thread, the store's apply thread, makes all changes, and
 * any thread may route without a lock. A change never throws; one that is repeated, or that names a
 * missing vhost or exchange, does nothing.
 */
public final class RoutingTable {
  private final ExchangeTypes types;
  private final ShrinkingMap<String, VhostRoutes> vhosts = new ShrinkingMap<>();

  public RoutingTable(ExchangeTypes types) {
    this.types = types;
  }

  /** Adds a vhost with its default exchange. */
  public void addVhost(String vhost) {
    vhosts.getOrCreate(vhost, () -> new VhostRoutes(vhost, types));
  }

  /** Removes a vhost with all that is in it. */
  public void removeVhost(String vhost) {
    change(vhost, VhostRoutes::close);
    vhosts.remove(vhost);
  }

  /**
   * Adds an exchange, or updates one and keeps its bindings.
   *
   * @param alternate the alternate exchange in effect, whether by argument or by policy
   */
  public void putExchange(Exchange exchange, @Nullable String alternate) {
    Optional<String> known = Optional.ofNullable(alternate);
    putExchangeLazily(exchange, () -> known);
  }

  /**
   * The same, with an alternate that is worked out by the first message to need it, on that thread.
   */
  public void putExchangeLazily(Exchange exchange, Supplier<Optional<String>> alternate) {
    change(exchange.vhost(), routes -> routes.putExchange(exchange, alternate));
  }

  /** Removes an exchange and the bindings out of it. The caller removes those that lead to it. */
  public void removeExchange(String vhost, String exchange) {
    change(vhost, routes -> routes.removeExchange(exchange));
  }

  /** Makes a queue reachable through the default exchange. */
  public void addQueue(String vhost, String queue) {
    addBinding(defaultBinding(vhost, queue));
  }

  /** Undoes {@link #addQueue}. The caller removes the queue's other bindings. */
  public void removeQueue(String vhost, String queue) {
    removeBinding(defaultBinding(vhost, queue));
  }

  public void addBinding(Binding binding) {
    changeSource(binding, source -> source.add(binding));
  }

  public void removeBinding(Binding binding) {
    changeSource(binding, source -> source.remove(binding));
  }

  /**
   * A handle that follows this table's changes to the vhost, and spares a look-up for each message.
   *
   * @throws WarrenException NOT_FOUND if there is no such vhost
   */
  public VhostRoutes vhost(String vhost) {
    VhostRoutes routes = vhosts.get(vhost);
    if (routes == null) {
      throw VhostRoutes.noVhost(vhost);
    }
    return routes;
  }

  /** See {@link VhostRoutes#route}. */
  public List<Copy> route(String vhost, String exchange, Message message) {
    return vhost(vhost).route(exchange, message);
  }

  /** See {@link VhostRoutes#explain}. */
  public Explanation explain(String vhost, String exchange, Message message) {
    return vhost(vhost).explain(exchange, message);
  }

  private void change(String vhost, Consumer<VhostRoutes> change) {
    VhostRoutes routes = vhosts.get(vhost);
    if (routes != null) {
      change.accept(routes);
    }
  }

  private void changeSource(Binding binding, Consumer<ExchangeRoutes> change) {
    VhostRoutes routes = vhosts.get(binding.vhost());
    ExchangeRoutes source = routes == null ? null : routes.find(binding.source());
    if (source != null) {
      change.accept(source);
    }
  }

  private static Binding defaultBinding(String vhost, String queue) {
    return new Binding(vhost, "", Destination.queue(queue), queue, FieldTable.EMPTY);
  }
}
