package dev.warren.internal.broker;

import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.proto.topology.StoredVhost;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Topology;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Keeps the exchange that events are published to. It exists whenever its vhost does. */
public final class EventExchange {
  private final Requests requests;
  private final String vhost;
  private final boolean createsVhost;

  EventExchange(Requests requests, BrokerSettings settings) {
    this.requests = requests;
    vhost = settings.eventVhost();
    createsVhost = settings.createsEventVhost();
  }

  public String vhost() {
    return vhost;
  }

  /** Declares it if it is missing from its vhost. */
  public CompletableFuture<Void> restore(Duration timeout) {
    Topology topology = requests.localTopology();
    return topology.vhosts().get(vhost) == null
            || topology.exchanges().get(vhost, Reserved.EVENT_EXCHANGE) != null
        ? CompletableFuture.completedFuture(null)
        : put(Items.ofReserved(Reserved.eventExchange(vhost)), timeout);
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
        .writeAsNode("declare_event_exchange", timeout, true, Commands.put(item))
        .thenAccept(done -> {});
  }
}
