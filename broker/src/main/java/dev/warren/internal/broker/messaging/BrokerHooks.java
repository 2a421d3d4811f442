package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.queues.live.QueueHooks;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.Queue;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The broker as one of its queues sees it. Owned by that queue's lane. */
final class BrokerHooks implements QueueHooks {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerHooks.class);

  private final Messaging messaging;
  private final KnownQueue queue;
  private final Lane lane;
  private @Nullable DeadLetterCourier courier;
  private boolean warned;

  BrokerHooks(Messaging messaging, KnownQueue queue, Lane lane) {
    this.messaging = messaging;
    this.queue = queue;
    this.lane = lane;
  }

  @Override
  public List<CompletableFuture<Boolean>> deadLetter(List<DeadLetter> letters) {
    if (!messaging.isCurrent()) {
      return Collections.nCopies(letters.size(), CompletableFuture.completedFuture(false));
    }
    if (courier == null) {
      courier = new DeadLetterCourier(messaging.directory(), queue, lane);
    }
    List<CompletableFuture<Boolean>> results = new ArrayList<>(letters.size());
    for (DeadLetter letter : letters) {
      messaging.meters().deadLettered().increment();
      List<Target> targets = targetsOf(letter);
      // With the strategy at-least-once, a letter that finds no queue is routed anew later.
      boolean waits =
          targets != null && targets.isEmpty() && queue.rules().deadLettersAtLeastOnce();
      results.add(courier.add(targets == null ? List.of() : targets).thenApply(done -> !waits));
    }
    courier.flush();
    return results;
  }

  /** Null if the letter is to be dropped, whatever the strategy. */
  private @Nullable List<Target> targetsOf(DeadLetter letter) {
    QueueRules rules = queue.rules();
    Queue record = queue.record();
    String exchange = rules.deadLetterExchange();
    String key = rules.deadLetterKey();
    if (exchange == null) {
      return null;
    }
    MessageFormat format = messaging.format();
    PackedMessage dead = letter.message();
    try {
      var history =
          new DeathHistory(
              dead,
              format.properties(dead),
              record.name(),
              letter.reason().text(),
              lane.nowMillis());
      PackedMessage message =
          dead.deadLettered(exchange, key, format.edit(dead, history.properties(key != null)));
      List<Target> all =
          messaging.router().route(record.vhost(), exchange, message.routingKey(), message);
      List<Target> targets = all.stream().filter(each -> !history.wouldCycle(each.name())).toList();
      if (targets.size() < all.size()) {
        warnOnce("they would go round in a cycle that no consumer takes part in");
      }
      return targets.isEmpty() && !all.isEmpty() ? null : targets;
    } catch (WarrenException e) {
      warnOnce(e.getMessage());
      return e.code() == ErrorCode.NOT_FOUND ? List.of() : null;
    }
  }

  private void warnOnce(String why) {
    if (!warned) {
      warned = true;
      Queue record = queue.record();
      LOG.warn(
          "Dead letters of {} reach no queue: {}",
          Labels.queue(record.vhost(), record.name()),
          why);
    }
  }

  @Override
  public boolean areCurrent(QueueSettings settings) {
    return messaging.isCurrent() && queue.rules().settings().equals(settings);
  }

  @Override
  public void onFirstUse() {
    Queue record = queue.record();
    if (record.autoDelete() && !record.isTemporary() && !record.placement().consumed()) {
      messaging.janitor().markConsumed(record);
    }
  }

  @Override
  public void onAbandoned(long epoch) {
    CompletableFuture<Void> unused = messaging.janitor().delete(queue.record(), epoch);
  }

  @Override
  public boolean wasUsed() {
    return queue.record().placement().consumed();
  }

  @Override
  public void onEnded() {
    if (courier != null) {
      courier.close();
    }
  }
}
