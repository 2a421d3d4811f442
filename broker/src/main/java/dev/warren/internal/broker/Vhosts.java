package dev.warren.internal.broker;

import dev.warren.internal.broker.validation.VhostEdit;
import dev.warren.internal.proto.topology.PutItem;
import dev.warren.internal.topology.Rows;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.FieldTable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Virtual hosts and their limits. Changing them takes an administrator. */
public final class Vhosts {
  private final Requests requests;
  private final EventExchange eventExchange;

  Vhosts(Requests requests, EventExchange eventExchange) {
    this.requests = requests;
    this.eventExchange = eventExchange;
  }

  /** Creates the vhost, or updates it if it exists. */
  public CompletableFuture<Done> put(Call call, VhostEdit edit) {
    return requests
        .administer("put_vhost", call, request -> Commands.put(request.checks().vhost(edit)))
        // Should this fail, the node tries again by itself.
        .thenCompose(
            done -> eventExchange.restore(call.timeout()).handle((restored, failure) -> done));
  }

  public CompletableFuture<Done> update(Call call, VhostEdit edit) {
    return requests.administer(
        "update_vhost",
        call,
        request -> Commands.put(request.checks().vhost(edit), PutItem.Mode.UPDATE));
  }

  public CompletableFuture<Done> delete(Call call, String name) {
    return requests.administer(
        "delete_vhost",
        call,
        request -> Commands.delete(request.checks().vhost(VhostEdit.named(name))));
  }

  /** A negative value removes a limit. To replace is also to remove those that are not named. */
  public CompletableFuture<Done> setLimits(
      Call call, String vhost, FieldTable limits, boolean replace) {
    return requests.administer(
        "set_vhost_limits",
        call,
        request -> Commands.put(request.checks().settings().vhostLimits(vhost, limits, replace)));
  }

  public CompletableFuture<Vhost> get(Call call, String name, boolean local) {
    return requests.read(
        "get_vhost",
        call,
        local,
        request -> {
          request.lookInto(name);
          return request.vhost(name);
        });
  }

  /** Those that the caller may see. */
  public CompletableFuture<Page<Vhost>> list(Call call, PageRequest page) {
    return requests.list(
        "list_vhosts",
        call,
        page,
        (request, pager) -> {
          request.lookInto(null);
          return pager.of(request.topology().vhosts(), vhost -> request.guard().sees(vhost.name()));
        });
  }

  /** Those that have limits, of one vhost or of all that the caller may see. */
  public CompletableFuture<Page<Vhost>> listLimited(
      Call call, @Nullable String name, PageRequest page) {
    return requests.list(
        "list_vhost_limits",
        call,
        page,
        (request, pager) -> {
          request.lookInto(name);
          Rows<Vhost> all = request.topology().vhosts();
          return pager.of(
              name == null ? all : all.under(name),
              vhost -> !vhost.limits().isEmpty() && request.guard().sees(vhost.name()));
        });
  }
}
