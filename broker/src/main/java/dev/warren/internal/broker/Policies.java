package dev.warren.internal.broker;

import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.proto.topology.TopologyCommand;
import dev.warren.internal.topology.Items;
import dev.warren.internal.topology.Policy;
import dev.warren.model.FieldTable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Policies, for a vhost's policymakers, and operator policies, which only administrators set. */
public final class Policies {
  private final Requests requests;

  Policies(Requests requests) {
    this.requests = requests;
  }

  public CompletableFuture<Done> set(Call call, Policy policy) {
    return requests.write(
        "set_policy",
        call,
        request -> {
          authorise(request, policy.vhost(), policy.operator());
          return Commands.put(request.checks().settings().policy(policy));
        });
  }

  public CompletableFuture<Done> clear(Call call, String vhost, String name, boolean operator) {
    return requests.write(
        "clear_policy",
        call,
        request -> {
          authorise(request, vhost, operator);
          return deletion(vhost, name, operator);
        });
  }

  /** By vhost and then name. A null vhost stands for all that the caller governs. */
  public CompletableFuture<Page<Policy>> list(
      Call call, @Nullable String vhost, boolean operator, PageRequest page) {
    return requests.list(
        "list_policies",
        call,
        page,
        (request, pager) -> {
          request.govern(vhost);
          return pager.inVhosts(
              request.topology().policies(operator), vhost, request.guard()::governs);
        });
  }

  static TopologyCommand deletion(String vhost, String name, boolean operator) {
    return Commands.delete(
        Items.of(new Policy(vhost, name, operator, "", "", 0, FieldTable.EMPTY)));
  }

  static void authorise(Request request, String vhost, boolean forOperators) {
    if (forOperators) {
      request.guard().require(Tag.ADMINISTRATOR);
    }
    request.govern(vhost);
  }
}
