package dev.warren.internal.broker;

import dev.warren.auth.Access;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.access.Tag;
import dev.warren.internal.broker.validation.Checks;
import dev.warren.internal.store.Condition;
import dev.warren.internal.store.StoreView;
import dev.warren.internal.store.Write;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Queue;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import dev.warren.internal.topology.Vhost;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One operation under way: the state it decides by, its caller's rights, and its warnings. */
final class Request {
  private final StoreView view;
  private final Guard guard;
  private final Checks checks;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final List<Condition> conditions = new ArrayList<>();

  Request(StoreView view, Guard guard, Checks.Factory checks) {
    this.view = view;
    this.guard = guard;
    this.checks = checks.create(Topology.of(view), warnings::add);
  }

  Topology topology() {
    return Topology.of(view);
  }

  long index() {
    return view.index();
  }

  Guard guard() {
    return guard;
  }

  Checks checks() {
    return checks;
  }

  void writeOnlyIf(Condition condition) {
    conditions.add(condition);
  }

  /** Adds all that must still hold when the write is applied. */
  Write conditional(Write write) {
    Write guarded = checks.guard(write);
    for (Condition condition : conditions) {
      guarded = guarded.onlyIf(condition);
    }
    return guarded;
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  /**
   * Refuses a caller who may not look into the vhost; only one who may learns that it is absent.
   */
  void lookInto(@Nullable String vhost) {
    if (!guard.manages()) {
      return; // Its connection has entered the vhost, and each resource is checked by itself.
    }
    guard.require(Tag.MANAGEMENT);
    if (vhost != null) {
      guard.requireSees(vhost);
      vhost(vhost);
    }
  }

  /** Like {@link #lookInto}, for policies and parameters. */
  void govern(@Nullable String vhost) {
    guard.require(Tag.POLICYMAKER);
    if (vhost != null) {
      guard.requireGoverns(vhost);
      vhost(vhost);
    }
  }

  /**
   * Refuses a caller who may not declare or delete the resource.
   *
   * @param overflow its alternate or dead-letter exchange, through which its messages could leak
   */
  void configure(String vhost, Destination resource, @Nullable String overflow) {
    lookInto(vhost);
    guard.require(Access.CONFIGURE, vhost, resource);
    if (overflow != null) {
      guard.require(Access.READ, vhost, resource);
      guard.require(Access.WRITE, vhost, Destination.exchange(overflow));
    }
  }

  Vhost vhost(String name) {
    return found(topology().vhosts().get(name), Labels.vhost(name));
  }

  User user(String name) {
    return found(topology().users().get(name), Labels.user(name));
  }

  Exchange exchange(String vhost, String name) {
    return found(topology().exchanges().get(vhost, name), Labels.exchange(vhost, name));
  }

  Queue queue(String vhost, String name) {
    return found(topology().queues().get(vhost, name), Labels.queue(vhost, name));
  }

  private static <T> T found(@Nullable T thing, String label) {
    if (thing == null) {
      throw new WarrenException(ErrorCode.NOT_FOUND, "no " + label);
    }
    return thing;
  }
}
