package dev.warren.internal.broker;

import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.routing.Copy;
import dev.warren.internal.routing.Explanation;
import dev.warren.internal.routing.RoutingTable;
import dev.warren.model.Message;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Dry runs of routing, for whoever may see the vhost's bindings. A node that may lack an
 * acknowledged change holds them back, and then refuses them with {@code UNAVAILABLE}.
 */
public final class Routes {
  private final Requests requests;
  private final RoutingProjection projection;

  Routes(Requests requests, RoutingProjection projection) {
    this.requests = requests;
    this.projection = projection;
  }

  public CompletableFuture<List<Copy>> route(
      Call call, String vhost, String exchange, Message message) {
    return requests.whileServing(
        "route", call, request -> table(request, vhost, message).route(vhost, exchange, message));
  }

  public CompletableFuture<Explanation> explain(
      Call call, String vhost, String exchange, Message message) {
    return requests.whileServing(
        "explain",
        call,
        request -> table(request, vhost, message).explain(vhost, exchange, message));
  }

  /** Runs an action that routes, on a worker, for a caller who may look into the vhost. */
  public <T> CompletableFuture<T> whileServing(
      Call call, String vhost, Supplier<CompletableFuture<T>> action) {
    return requests.run(
        "publish",
        call,
        requests.servingView(call),
        request -> {
          request.lookInto(vhost);
          return action.get();
        });
  }

  /** The table that messages are routed by. A snapshot replaces it, so ask again for each use. */
  public RoutingTable table() {
    return projection.table();
  }

  private RoutingTable table(Request request, String vhost, Message message) {
    request.lookInto(vhost);
    Names.nameOrEmpty("a routing key", message.routingKey());
    return projection.table();
  }
}
