package dev.warren.internal.broker;

import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.StoredVhost;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Topology;
import dev.warren.model.Exchange;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Keeps the exchanges that events and the log are published to, whenever their vhosts exist. */
public final class EventExchange {
  private final Requests requests;
  private final String vhost;
  private final boolean createsVhost;
  private final Optional<String> logVhost;

  EventExchange(Requests requests, BrokerSettings settings) {
    this.requests = requests;
    vhost = settings.eventVhost();
    logVhost = Optional.ofNullable(settings.logVhost());
    createsVhost = settings.createsEventVhost();
  }

  public String vhost() {
    return vhost;
  }

  /** Nothing unless this node logs to an exchange. */
  public Optional<String> logVhost() {
    return logVhost;
  }

  /** Declares those that are missing from their vhosts. */
  public CompletableFuture<Void> restore(Duration timeout) {
    CompletableFuture<Void> events = restore(Reserved.eventExchange(vhost), timeout);
    return logVhost
        .map(home -> CompletableFuture.allOf(events, restore(Reserved.logExchange(home), timeout)))
        .orElse(events);
  }

  private CompletableFuture<Void> restore(Exchange exchange, Duration timeout) {
    Topology topology = requests.localTopology();
    return topology.vhosts().get(exchange.vhost()) == null
            || topology.exchanges().get(exchange.vhost(), exchange.name()) != null
        ? CompletableFuture.completedFuture(null)
        : put(Items.ofReserved(exchange), timeout);
  }

  /** The same as the node starts, when a vhost that was configured for it is created first. */
  CompletableFuture<Void> prepare(Duration timeout) {
    return createsVhost && requests.localTopology().vhosts().get(vhost) == null
        ? put(
                StoredItem.newBuilder().setVhost(StoredVhost.newBuilder().setName(vhost)).build(),
                timeout)
            .thenCompose(created -> restore(timeout))
        : restore(timeout);
  }

  private CompletableFuture<Void> put(StoredItem item, Duration timeout) {
    return requests
        .writeAsNode(
            "declare_event_exchange", timeout, UnaryOperator.identity(), Commands.put(item))
        .thenAccept(done -> {});
  }
}
