package dev.warren.internal.broker.session;

import dev.warren.internal.broker.access.Access;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.messaging.CopyHeaders;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.Key;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Topology;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One client's permissions. A verdict is kept until any user or permission changes. */
public final class Rights {
  private static final int KEPT_MAX = 32;

  private record Use(Access access, Destination resource) {}

  private final Messaging messaging;
  private final Caller caller;
  private final String vhost;
  private final Set<Use> allowed = new HashSet<>();
  private int epoch;
  private @Nullable Exchange lastWritable;
  private boolean lastLimitsTopics;

  public Rights(Messaging messaging, Caller caller, String vhost) {
    this.messaging = messaging;
    this.caller = caller;
    this.vhost = vhost;
  }

  void require(Access access, Destination resource) {
    forgetIfStale();
    var use = new Use(access, resource);
    if (!allowed.contains(use)) {
      guard().require(access, vhost, resource);
      if (allowed.size() >= KEPT_MAX) {
        allowed.clear();
      }
      allowed.add(use);
    }
  }

  /**
   * Refuses unless the exchange exists and takes this client's messages with that key, and with
   * those in the headers.
   */
  @SuppressWarnings("ReferenceEquality") // A redeclared exchange is another object.
  public void requirePublish(
      String name, String routingKey, Function<String, @Nullable FieldValue> headers) {
    forgetIfStale();
    if (lastWritable == null || !lastWritable.name().equals(name)) {
      require(Access.WRITE, Destination.exchange(name));
    }
    Exchange exchange = messaging.router().exchange(vhost, name);
    if (exchange != lastWritable) {
      if (exchange.internal()) {
        throw new WarrenException(
            ErrorCode.ACCESS_REFUSED, "cannot publish to internal " + Labels.exchange(vhost, name));
      }
      lastWritable = exchange;
      lastLimitsTopics =
          Topology.of(messaging.store().localView())
                  .topicPermissions()
                  .get(new Key(vhost, caller.name(), name))
              != null;
    }
    if (lastLimitsTopics) {
      Guard guard = guard();
      guard.requireTopic(Access.WRITE, exchange, routingKey);
      CopyHeaders.keysIn(headers).forEach(key -> guard.requireTopic(Access.WRITE, exchange, key));
    }
  }

  public void requireIdentity(String userId) {
    if (!userId.equals(caller.name()) && !guard().hasTag("impersonator")) {
      throw new WarrenException(
          ErrorCode.PRECONDITION_FAILED,
          "user_id property set to %s but authenticated user was %s"
              .formatted(UserText.quote(userId), UserText.quote(caller.name())));
    }
  }

  private Guard guard() {
    return messaging.broker().logins().guard(caller);
  }

  private void forgetIfStale() {
    int now = messaging.directory().accessEpoch();
    if (now != epoch) {
      epoch = now;
      allowed.clear();
      lastWritable = null;
    }
  }
}
