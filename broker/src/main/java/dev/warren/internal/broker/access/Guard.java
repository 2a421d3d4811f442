package dev.warren.internal.broker.access;

import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.Labels;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.function.Supplier;

/**
 * The rules of RabbitMQ's management API, for one caller during one request. Every {@code require}
 * method refuses with {@code ACCESS_REFUSED}.
 */
public final class Guard {
  private final AccessControl control;
  private final Caller caller;
  private final List<String> tags;

  public Guard(AccessControl control, Caller caller) {
    this.control = control;
    this.caller = caller;
    this.tags = caller.trusted() ? List.of(Tag.ADMINISTRATOR.text()) : control.tags(caller);
  }

  public boolean manages() {
    return caller.manages();
  }

  public boolean hasTag(String tag) {
    return tags.contains(tag);
  }

  public boolean mayEnter(String vhost) {
    return caller.trusted() || control.mayEnter(caller, vhost);
  }

  public boolean isCaller(String user) {
    return !caller.trusted() && caller.name().equals(user);
  }

  public boolean has(Tag tag) {
    return tag.isGrantedBy(tags);
  }

  public void require(Tag tag) {
    if (!has(tag)) {
      throw new WarrenException(
          ErrorCode.ACCESS_REFUSED,
          "access refused for " + Labels.user(caller.name()) + ": needs the tag " + tag.text());
    }
  }

  /** Whether the caller may list the vhost's exchanges, queues and bindings. */
  public boolean sees(String vhost) {
    return has(Tag.MONITORING) || (has(Tag.MANAGEMENT) && control.mayEnter(caller, vhost));
  }

  /** Whether the caller may list and set the vhost's policies and parameters. */
  public boolean governs(String vhost) {
    return has(Tag.ADMINISTRATOR) || (has(Tag.POLICYMAKER) && control.mayEnter(caller, vhost));
  }

  public void requireSees(String vhost) {
    require(Tag.MANAGEMENT);
    check(sees(vhost), () -> "access to " + Labels.vhost(vhost));
  }

  public void requireGoverns(String vhost) {
    require(Tag.POLICYMAKER);
    check(governs(vhost), () -> "access to " + Labels.vhost(vhost));
  }

  public void require(Access access, String vhost, Destination resource) {
    if (caller.trusted()) {
      return;
    }
    check(!caller.manages() || mayEnter(vhost), () -> "access to " + Labels.vhost(vhost));
    Destination checked =
        resource.equals(Destination.exchange("")) ? Destination.exchange("amq.default") : resource;
    check(
        control.mayUse(caller, vhost, checked, access),
        () -> access.text() + " access to " + Labels.destination(vhost, checked));
  }

  /** Topic permissions concern only topic exchanges. */
  public void requireTopic(Access access, Exchange exchange, String key) {
    if (!caller.trusted() && exchange.type().equals("topic")) {
      check(
          control.mayUseTopic(caller, exchange.vhost(), exchange.name(), key, access),
          () ->
              "%s access to topic %s in %s"
                  .formatted(
                      access.text(),
                      UserText.quote(key),
                      Labels.exchange(exchange.vhost(), exchange.name())));
    }
  }

  private void check(boolean allowed, Supplier<String> what) {
    if (!allowed) {
      throw new WarrenException(
          ErrorCode.ACCESS_REFUSED, what.get() + " refused for " + Labels.user(caller.name()));
    }
  }
}
