package dev.warren.internal.broker.session;

import dev.warren.internal.broker.messaging.KnownQueue;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.Outlet;
import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An outlet that outlasts a replicated queue's leaders: it starts its consumers again on the next
 * one. What an earlier leader delivered comes again, and settling it does nothing.
 */
final class ResumingOutlet implements Outlet {
  private static final long FIRST_RETRY_MILLIS = 10;
  private static final long RETRY_MILLIS_MAX = 500;

  /** How long a get, or a consumer that has yet to start, waits for a leader. */
  private static final long ANSWER_WAIT_MILLIS = 20_000;

  /** A leader without a majority answers nothing, and is then left. */
  private static final long CANCEL_WAIT_MILLIS = 10_000;

  /** A receipt carries, above these bits, the number of the term in which it was given. */
  private static final int TERM_SHIFT = 40;

  private final KnownQueue queue;
  private final Lane lane;
  private final Consumer<List<OutletEvent>> listener;
  private final Map<Integer, OutletCommand.Consume> consumers = new LinkedHashMap<>();
  private final Set<Integer> started = new HashSet<>();
  private final Set<Integer> cancelling = new LinkedHashSet<>();
  private @Nullable Outlet present;
  private OutletCommand.@Nullable Get get;
  private String leader = "";
  private long term;
  private long askedAtMillis;
  private long retryMillis = FIRST_RETRY_MILLIS;

  /** What the window differs by from that of a new outlet. */
  private long creditBalance;

  private int granted;
  private boolean rationed;
  private boolean closed;

  /** It is used, and its listener is called, on the lane. */
  ResumingOutlet(KnownQueue queue, Lane lane, Consumer<List<OutletEvent>> listener) {
    this.queue = queue;
    this.lane = lane;
    this.listener = listener;
    open();
  }

  private Outlet open() {
    long opened = term;
    leader = queue.record().placement().node();
    present = queue.open(events -> lane.execute(() -> onEvents(opened, events)));
    return present;
  }

  @Override
  public void send(OutletCommand command) {
    note(command);
    if (present == null) {
      answerAlone();
    } else if (term > 0 && command instanceof OutletCommand.Settle settle) {
      long[] current =
          Arrays.stream(settle.receipts())
              .filter(receipt -> receipt >>> TERM_SHIFT == term)
              .map(receipt -> receipt - (term << TERM_SHIFT))
              .toArray();
      present.send(new OutletCommand.Settle(settle.outcome(), current));
    } else {
      present.send(command);
    }
  }

  private void note(OutletCommand command) {
    if (command instanceof OutletCommand.Credit credit) {
      creditBalance += credit.bytes();
    } else if (command instanceof OutletCommand.Grant grant) {
      granted += grant.messages();
    } else if (command instanceof OutletCommand.Get asked) {
      get = asked;
      askedAtMillis = lane.nowMillis();
    } else if (command instanceof OutletCommand.Consume consume) {
      consumers.put(consume.consumer(), consume);
      askedAtMillis = lane.nowMillis();
    } else if (command instanceof OutletCommand.Cancel cancel) {
      cancelling.add(cancel.consumer());
      askedAtMillis = lane.nowMillis();
    } else if (command instanceof OutletCommand.Ration ration) {
      rationed = ration.on();
    } else if (command instanceof OutletCommand.Close) {
      closed = true;
    }
  }

  private void onEvents(long from, List<OutletEvent> events) {
    if (from != term) {
      return;
    }
    List<OutletEvent> told = new ArrayList<>(events.size());
    List<Long> arrived = new ArrayList<>(0);
    boolean lost = false;
    for (OutletEvent event : events) {
      if (event instanceof OutletEvent.Ended && !closed && queue.failsOver() && !queue.hasEnded()) {
        lost = true;
      } else if (event instanceof OutletEvent.Delivery delivery && isKeptUntilItArrives(delivery)) {
        arrived.add(delivery.receipt());
        pass(delivery.withReceipt(0), told);
      } else {
        pass(event, told);
      }
    }
    if (present != null && !arrived.isEmpty()) {
      present.send(
          new OutletCommand.Settle(
              OutletCommand.Outcome.ACKNOWLEDGED,
              arrived.stream().mapToLong(Long::longValue).toArray()));
    }
    listener.accept(told);
    if (lost) {
      leave();
    }
  }

  /**
   * A replicated queue keeps an auto-ack delivery, which a broken link would otherwise lose
   * unnoticed.
   */
  private boolean isKeptUntilItArrives(OutletEvent.Delivery delivery) {
    if (delivery.receipt() == 0) {
      return false;
    }
    if (delivery.consumer() == NO_CONSUMER) {
      return get != null && get.autoAck();
    }
    OutletCommand.Consume terms = consumers.get(delivery.consumer());
    return terms != null && terms.autoAck();
  }

  private void pass(OutletEvent event, List<OutletEvent> told) {
    if (event instanceof OutletEvent.Delivery delivery) {
      if (delivery.consumer() == NO_CONSUMER) {
        get = null;
      } else {
        creditBalance -= Outlet.weight(delivery.message().size());
      }
      told.add(
          term == 0 || delivery.receipt() == 0
              ? event
              : delivery.withReceipt(delivery.receipt() + (term << TERM_SHIFT)));
      return;
    }
    if (event instanceof OutletEvent.Started answer) {
      retryMillis = FIRST_RETRY_MILLIS;
      if (!answer.accepted() && cancelling.contains(answer.consumer())) {
        return;
      } else if (!answer.accepted()) {
        forget(answer.consumer());
      } else if (!started.add(answer.consumer())) {
        return;
      }
    } else if (event instanceof OutletEvent.Cancelled cancelled) {
      if (!consumers.containsKey(cancelled.consumer())) {
        return;
      }
      forget(cancelled.consumer());
    } else if (event instanceof OutletEvent.Activity activity) {
      consumers.computeIfPresent(
          activity.consumer(), (number, terms) -> terms.withActivity(activity.active()));
    } else if (event instanceof OutletEvent.Spent spent) {
      granted -= spent.granted();
    } else if (event instanceof OutletEvent.Empty) {
      get = null;
    }
    told.add(event);
  }

  private void forget(int consumer) {
    consumers.remove(consumer);
    started.remove(consumer);
    cancelling.remove(consumer);
  }

  private void leave() {
    term++;
    present = null;
    answerAlone();
    lane.schedule(retryMillis, this::resume);
    retryMillis = Math.min(RETRY_MILLIS_MAX, 2 * retryMillis);
  }

  /** Answers, in a task of its own, what needs no leader. */
  private void answerAlone() {
    List<OutletEvent> answers = new ArrayList<>();
    for (int consumer : List.copyOf(cancelling)) {
      pass(new OutletEvent.Cancelled(consumer), answers);
    }
    if (granted > 0) {
      pass(new OutletEvent.Spent(granted), answers);
    }
    if (closed) {
      answers.add(new OutletEvent.Ended(End.UNREACHABLE));
    }
    if (!answers.isEmpty()) {
      lane.execute(() -> listener.accept(answers));
    }
  }

  private void resume() {
    if (!closed) {
      Outlet next = open();
      next.send(new OutletCommand.Credit(creditBalance));
      next.send(new OutletCommand.Ration(rationed));
      consumers.values().forEach(next::send);
      if (get != null) {
        next.send(get);
      }
    }
  }

  /**
   * Call it about once a second. A leader that has been cut off may not know that it was replaced.
   */
  void check() {
    if (closed || !queue.failsOver()) {
      return;
    }
    boolean waiting = get != null || started.size() < consumers.size();
    closed = waiting && lane.nowMillis() - askedAtMillis > ANSWER_WAIT_MILLIS;
    boolean stuck = !cancelling.isEmpty() && lane.nowMillis() - askedAtMillis > CANCEL_WAIT_MILLIS;
    if (closed
        || (present != null && (stuck || !leader.equals(queue.record().placement().node())))) {
      if (present != null) {
        present.send(new OutletCommand.CutOff());
      }
      leave();
    }
  }
}
