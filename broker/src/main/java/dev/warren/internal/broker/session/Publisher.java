package dev.warren.internal.broker.session;

import dev.warren.internal.auth.Undecided;
import dev.warren.internal.broker.messaging.CopyHeaders;
import dev.warren.internal.broker.messaging.Dispatch;
import dev.warren.internal.broker.messaging.MessageFormat;
import dev.warren.internal.broker.messaging.MessageMeters;
import dev.warren.internal.broker.messaging.ReplyBoxes;
import dev.warren.internal.broker.messaging.Target;
import dev.warren.internal.common.Futures;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Checks and routes one session's messages. */
public final class Publisher {
  private final Client client;
  private final Session session;
  private final SessionPort port;
  private final MessageMeters meters;
  private @Nullable Confirms confirms;
  private boolean hasPublished;

  private static final class Unwatched extends Dispatch.Flight {
    @Override
    protected void onLanded(boolean accepted) {}
  }

  Publisher(Client client, Session session, SessionPort port) {
    this.client = client;
    this.session = session;
    this.port = port;
    meters = client.messaging.meters();
  }

  /**
   * Returns null if it is done, or else what the session must wait for: a node that may lack a
   * binding holds the message back, and then refuses it.
   */
  public @Nullable CompletableFuture<Void> publish(Publish publish) {
    if (client.isServing()) {
      try {
        route(publish);
        return null;
      } catch (Undecided waiting) {
        // The way below finds the same question under way, and waits for it.
      }
    }
    return client
        .<Void>whileServing(
            () -> {
              if (!session.isClosed()) {
                route(publish);
              }
              return CompletableFuture.completedFuture(null);
            })
        .exceptionally(this::nackIfUnavailable);
  }

  private @Nullable Void nackIfUnavailable(Throwable failure) {
    if (confirms == null
        || !(Futures.cause(failure) instanceof WarrenException refusal)
        || refusal.code() != ErrorCode.UNAVAILABLE) {
      throw new CompletionException(Futures.cause(failure));
    }
    confirms.next().onLanded(false);
    return null;
  }

  private void route(Publish publish) {
    if (client.rights.requirePublish(publish.exchange(), publish.routingKey())) {
      client.rights.requireCopies(
          client.messaging.format().view(publish.message(), publish.routingKey())::header);
    }
    if (publish.fault() != null) {
      throw Session.refused(publish.fault());
    }
    if (publish.userId() != null) {
      client.rights.requireIdentity(publish.userId());
    }
    PackedMessage message = publish.message();
    if (ReplyBoxes.PSEUDO_QUEUE.equals(publish.replyTo())) {
      FieldValue address = FieldValue.of(session.receiver().replyAddress());
      message = client.messaging.format().with(message, MessageFormat.REPLY_TO, address);
    }
    List<Target> targets =
        client
            .messaging
            .router()
            .route(client.vhost(), publish.exchange(), publish.routingKey(), message);
    count(publish);
    Transaction transaction = session.transaction();
    if (transaction != null) {
      transaction.add(publish, targets);
    } else {
      send(
          publish, targets, confirms != null, confirms != null ? confirms.next() : new Unwatched());
    }
  }

  private void count(Publish publish) {
    meters.received().record(publish.message().bodyBytes());
    if (confirms != null) {
      meters.receivedToConfirm().increment();
    }
    if (!hasPublished) {
      hasPublished = true;
      client.messaging.clients().countPublisher(1);
    }
  }

  void send(Publish publish, List<Target> targets, boolean awaitsSync, Dispatch.Flight flight) {
    if (targets.isEmpty()) {
      client
          .messaging
          .unroutables()
          .record(
              client.vhost(), publish.message(), client.user(), client.name(), publish.mandatory());
      (publish.mandatory() ? meters.returned() : meters.dropped()).increment();
      if (publish.mandatory()) {
        port.returnUnroutable(
            CopyHeaders.withoutBlind(publish.message(), client.messaging.format()));
      }
    }
    meters.routed().increment(targets.size());
    client.dispatch.add(targets, awaitsSync, flight);
  }

  void startConfirming() {
    if (confirms == null) {
      confirms = new Confirms(client, port);
    }
  }

  void close() {
    if (hasPublished) {
      client.messaging.clients().countPublisher(-1);
    }
    if (confirms != null) {
      confirms.silence();
    }
  }

  boolean isConfirming() {
    return confirms != null;
  }

  long unconfirmed() {
    return confirms == null ? 0 : confirms.outstanding();
  }
}
