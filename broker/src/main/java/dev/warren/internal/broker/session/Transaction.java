package dev.warren.internal.broker.session;

import dev.warren.internal.broker.messaging.Directory;
import dev.warren.internal.broker.messaging.Dispatch;
import dev.warren.internal.broker.messaging.KnownQueue;
import dev.warren.internal.broker.messaging.Target;
import dev.warren.internal.queues.Allowance;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What a session has published and settled since its last commit. As in RabbitMQ, a commit is not
 * atomic across queues: one that fails may have reached some.
 */
final class Transaction {
  /** For all of a connection's transactions together. A single message may be larger. */
  private static final long BYTES_MAX = 128L << 20;

  private record Routed(Publish publish, List<Copy> copies) {}

  /** A direct reply has no queue. */
  private record Copy(Target target, @Nullable KnownQueue queue) {}

  private record Settlement(Unsettled delivery, OutletCommand.Outcome outcome) {}

  private final Client client;
  private final Allowance allowance;
  private final Publisher publisher;
  private final Receiver receiver;
  private List<Routed> publishes = new ArrayList<>();
  private List<Settlement> settlements = new ArrayList<>();
  private long bytes;

  Transaction(Client client, Publisher publisher, Receiver receiver) {
    this.client = client;
    allowance = client.messaging.shares().uncommitted();
    this.publisher = publisher;
    this.receiver = receiver;
  }

  void add(Publish publish, List<Target> targets) {
    long weight =
        Dispatch.weightOf(targets)
            + (targets.isEmpty() ? Outlet.weight(publish.message().size()) : 0);
    if (client.uncommittedBytes > 0 && client.uncommittedBytes + weight > BYTES_MAX) {
      throw new WarrenException(
          ErrorCode.LIMIT_REACHED,
          "this connection's transactions hold more than "
              + BYTES_MAX
              + " bytes of messages; commit more often");
    }
    if (!allowance.tryTake(weight)) {
      throw new WarrenException(
          ErrorCode.LIMIT_REACHED,
          "this node's transactions hold more than "
              + allowance.bytesMax()
              + " bytes of messages, an eighth of its heap; commit more often");
    }
    bytes += weight;
    client.uncommittedBytes += weight;
    Directory directory = client.messaging.directory();
    publishes.add(
        new Routed(
            publish,
            targets.stream()
                .map(target -> new Copy(target, directory.find(client.vhost(), target.name())))
                .toList()));
  }

  private Target presentTarget(Copy copy) {
    Target routed = copy.target();
    return copy.queue() == null
        ? routed
        : new Target(
            routed.name(),
            client.messaging.directory().presentHandle(copy.queue()),
            routed.message());
  }

  void add(Unsettled delivery, OutletCommand.Outcome outcome) {
    settlements.add(new Settlement(delivery, outcome));
  }

  /** Settles only once the publishes are safe, so a crash between the two loses nothing. */
  CompletableFuture<Void> commit() {
    List<Routed> routed = publishes;
    List<Settlement> settled = settlements;
    clear();
    var done = new CompletableFuture<Void>();
    var tally = new Tally(routed.size() + 1, settled, done);
    routed.forEach(
        each ->
            publisher.send(
                each.publish(),
                each.copies().stream().map(this::presentTarget).toList(),
                true,
                tally.flight()));
    client.flush();
    tally.count(true);
    return done;
  }

  void rollback() {
    settlements.forEach(each -> receiver.restore(each.delivery()));
    clear();
  }

  void clear() {
    client.uncommittedBytes -= bytes;
    allowance.add(-bytes);
    publishes = new ArrayList<>();
    settlements = new ArrayList<>();
    bytes = 0;
  }

  int publishCount() {
    return publishes.size();
  }

  int settlementCount() {
    return settlements.size();
  }

  private final class Tally {
    private final List<Settlement> settled;
    private final CompletableFuture<Void> done;
    private int left;
    private boolean whole = true;

    Tally(int expected, List<Settlement> settled, CompletableFuture<Void> done) {
      this.left = expected;
      this.settled = settled;
      this.done = done;
    }

    Dispatch.Flight flight() {
      return new Dispatch.Flight() {
        @Override
        protected void onLanded(boolean accepted) {
          count(accepted);
        }
      };
    }

    void count(boolean accepted) {
      whole &= accepted;
      if (--left > 0) {
        return;
      }
      if (whole) {
        settled.forEach(each -> receiver.apply(each.delivery(), each.outcome()));
        receiver.afterSettling();
        done.complete(null);
      } else {
        done.completeExceptionally(Session.refused("partial tx completion"));
      }
    }
  }
}
