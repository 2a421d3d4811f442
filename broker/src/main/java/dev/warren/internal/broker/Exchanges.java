package dev.warren.internal.broker;

import dev.warren.internal.proto.topology.DeleteItem;
import dev.warren.internal.proto.topology.StoredExchange;
import dev.warren.internal.proto.topology.StoredItem;
import dev.warren.internal.topology.Reserved;
import dev.warren.internal.topology.Topology;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Exchanges. Declaring and deleting one takes the configure permission on it. */
public final class Exchanges {
  private final Requests requests;
  private final PolicyMatcher policies;

  Exchanges(Requests requests, PolicyMatcher policies) {
    this.requests = requests;
    this.policies = policies;
  }

  /** Fails with {@code PRECONDITION_FAILED} if one exists that is not equivalent. */
  public CompletableFuture<Done> declare(Call call, Exchange exchange) {
    return requests.write(
        "declare_exchange",
        call,
        exchange.arguments(),
        request -> {
          request.configure(
              exchange.vhost(),
              Destination.exchange(exchange.name()),
              exchange.arguments().text(Reserved.ALTERNATE_EXCHANGE));
          return Commands.put(request.checks().exchange(exchange));
        });
  }

  public CompletableFuture<Done> delete(Call call, String vhost, String name, boolean ifUnused) {
    return requests.write(
        "delete_exchange",
        call,
        request -> {
          request.configure(vhost, Destination.exchange(name), null);
          StoredExchange.Builder which = StoredExchange.newBuilder().setVhost(vhost).setName(name);
          return Commands.delete(
              DeleteItem.newBuilder()
                  .setItem(StoredItem.newBuilder().setExchange(which))
                  .setIfUnused(ifUnused));
        });
  }

  public Governed<Exchange> govern(Topology topology, Exchange exchange) {
    return policies.govern(topology, exchange);
  }

  public CompletableFuture<Governed<Exchange>> get(
      Call call, String vhost, String name, boolean local) {
    return requests.read(
        "get_exchange",
        call,
        local,
        request -> {
          request.lookInto(vhost);
          return policies.govern(request.topology(), request.exchange(vhost, name));
        });
  }

  /** By vhost and then name. A null vhost stands for all that the caller may see. */
  public CompletableFuture<Page<Governed<Exchange>>> list(
      Call call, @Nullable String vhost, PageRequest page) {
    return requests.list(
        "list_exchanges",
        call,
        page,
        (request, pager) -> {
          request.lookInto(vhost);
          return pager
              .inVhosts(request.topology().exchanges(), vhost, request.guard()::sees)
              .map(exchange -> policies.govern(request.topology(), exchange));
        });
  }
}
