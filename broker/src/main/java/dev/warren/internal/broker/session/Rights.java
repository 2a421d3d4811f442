package dev.warren.internal.broker.session;

import static java.util.Objects.requireNonNull;

import dev.warren.auth.Access;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.broker.messaging.CopyHeaders;
import dev.warren.internal.broker.messaging.Messaging;
import dev.warren.internal.common.UserText;
import dev.warren.internal.topology.Labels;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.Exchange;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One client's permissions. What is allowed is kept until any user or permission changes, or it is
 * told to forget. A check may throw {@link Undecided}.
 */
public final class Rights {
  private static final int KEPT_MAX = 32;

  private record Use(Access access, Destination resource) {}

  private final Messaging messaging;
  private final Caller caller;
  private final String vhost;
  private final Set<Use> allowed = new HashSet<>();
  private int epoch;
  private @Nullable Guard guard;
  private @Nullable Exchange lastWritable;
  private @Nullable String lastWritableKey;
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
   * Refuses unless the exchange exists and takes this client's messages with that key. Returns
   * whether further keys must pass {@link #requireCopies}.
   */
  @SuppressWarnings("ReferenceEquality") // A redeclared exchange is another object.
  public boolean requirePublish(String name, String routingKey) {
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
      lastWritableKey = null;
      lastLimitsTopics = guard().limitsTopics(exchange);
    }
    if (lastLimitsTopics && !routingKey.equals(lastWritableKey)) {
      guard().requireTopic(Access.WRITE, exchange, routingKey);
      lastWritableKey = routingKey;
    }
    return lastLimitsTopics;
  }

  /** For the keys in CC and BCC of the message that has just passed {@link #requirePublish}. */
  public void requireCopies(Function<String, @Nullable FieldValue> headers) {
    for (String key : CopyHeaders.keysIn(headers)) {
      guard().requireTopic(Access.WRITE, requireNonNull(lastWritable), key);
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

  Guard guard() {
    if (guard == null) {
      guard = messaging.broker().logins().guard(caller);
    }
    return guard;
  }

  private void forgetIfStale() {
    int now = messaging.directory().accessEpoch();
    if (now != epoch) {
      epoch = now;
      forget();
    }
  }

  void forget() {
    allowed.clear();
    guard = null;
    lastWritable = null;
  }
}
