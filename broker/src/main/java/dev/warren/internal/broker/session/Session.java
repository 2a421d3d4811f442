package dev.warren.internal.broker.session;

import dev.warren.auth.Access;
import dev.warren.auth.Question;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.common.Futures;
import dev.warren.model.Destination;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.WarrenException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One channel of a client. The protocol makes one request of it at a time. */
public final class Session {
  private final Client client;
  private final int number;
  private final SessionPort port;
  private final Declarations declarations;
  private final Receiver receiver;
  private final Publisher publisher;
  private @Nullable Transaction transaction;
  private @Nullable CompletableFuture<Void> closing;

  Session(Client client, int number, SessionPort port) {
    this.client = client;
    this.number = number;
    this.port = port;
    declarations = new Declarations(client);
    receiver = new Receiver(client, this, port, declarations);
    publisher = new Publisher(client, this, port);
  }

  public Declarations declarations() {
    return declarations;
  }

  public Receiver receiver() {
    return receiver;
  }

  public Publisher publisher() {
    return publisher;
  }

  public int number() {
    return number;
  }

  public String id() {
    return client.id() + "." + number;
  }

  public String name() {
    return client.name() + " (" + number + ")";
  }

  public void selectConfirms() {
    if (transaction != null) {
      throw refused("cannot switch from tx to confirm mode");
    }
    publisher.startConfirming();
  }

  public void selectTransactions() {
    if (publisher.isConfirming()) {
      throw refused("cannot switch from confirm to tx mode");
    }
    if (transaction == null) {
      transaction = new Transaction(client, publisher, receiver);
    }
  }

  /** Completes when every queue has what was published, synced where it is persistent. */
  public CompletableFuture<Void> commit() {
    Transaction open = requireTransaction();
    if (open.publishCount() == 0) {
      return open.commit();
    }
    // A stale view may take a queue for gone, and a publish to such a queue counts as done.
    return client.whileServing(
        () ->
            isClosed()
                ? CompletableFuture.failedFuture(refused("channel closed before its commit"))
                : open.commit());
  }

  public void rollback() {
    requireTransaction().rollback();
  }

  private Transaction requireTransaction() {
    if (transaction == null) {
      throw refused("channel is not transactional");
    }
    return transaction;
  }

  @Nullable Transaction transaction() {
    return transaction;
  }

  void recheckConsumers(Guard guard) {
    for (String queue : receiver.consumedQueues()) {
      Futures.onEnd(
          guard.recheck(Question.resource(client.vhost(), Destination.queue(queue), Access.READ)),
          refusal -> refusal.ifPresent(cause -> client.lane.execute(() -> failIfOpen(cause))),
          never -> {});
    }
  }

  private void failIfOpen(WarrenException cause) {
    if (!isClosed()) {
      port.fail(cause);
    }
  }

  public boolean isClosed() {
    return closing != null;
  }

  /** Completes when its queues have taken back what it held, or that is taking too long. */
  public CompletableFuture<Void> close(boolean orderly) {
    if (closing == null) {
      client.flush();
      publisher.close();
      if (transaction != null) {
        transaction.clear();
        transaction = null;
      }
      int consumers = receiver.consumerCount();
      closing = client.withinCleanUpWait(receiver.close(orderly));
      client.messaging.events().clients().onChannelClosed(this::describe, consumers);
      client.onClosed(this);
    }
    return closing;
  }

  /** Under the names that {@code list_channels} has. */
  public FieldTable describe() {
    Facts facts =
        new Facts()
            .put("pid", id())
            .put("connection", client.id())
            .put("name", name())
            .put("number", number)
            .put("user", client.user())
            .put("vhost", client.vhost())
            .put("transactional", transaction != null)
            .put("confirm", publisher.isConfirming())
            .put("messages_unconfirmed", publisher.unconfirmed())
            .put("messages_uncommitted", transaction == null ? 0 : transaction.publishCount())
            .put("acks_uncommitted", transaction == null ? 0 : transaction.settlementCount());
    receiver.describe(facts);
    return facts.table();
  }

  static WarrenException refused(String message) {
    return new WarrenException(ErrorCode.PRECONDITION_FAILED, message);
  }
}
