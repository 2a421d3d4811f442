package dev.warren.internal.queues.live;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.queues.OutletCommand;
import dev.warren.internal.queues.OutletEvent;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Chooses who gets the next message: of the consumers that have room, those of the highest
 * priority, in turn. One without room leaves the line, and costs nothing until it is woken.
 */
final class Rotation {
  private final boolean singleActive;
  private final Set<QueueConsumer> all = new LinkedHashSet<>();
  private final TreeMap<Long, ArrayDeque<QueueConsumer>> lines = new TreeMap<>();
  private @Nullable QueueConsumer active;
  private boolean exclusive;
  private boolean reserved;

  Rotation(boolean singleActive) {
    this.singleActive = singleActive;
  }

  int size() {
    return all.size();
  }

  boolean admits(OutletCommand.Consume terms) {
    return !exclusive && !(terms.exclusive() && (singleActive || !all.isEmpty()));
  }

  void add(QueueConsumer consumer) {
    all.add(consumer);
    exclusive = consumer.terms.exclusive();
    if (singleActive && (active != null || (reserved && !consumer.terms.wasActive()))) {
      tellActivity(consumer, false);
    } else {
      activate(consumer);
    }
  }

  /**
   * Keeps the single active place for the consumer that had it. Returns whether there is such a
   * place.
   */
  boolean reserve() {
    reserved = singleActive;
    return reserved;
  }

  void endReservation() {
    if (reserved) {
      reserved = false;
      all.stream().findFirst().ifPresent(this::activate);
    }
  }

  void remove(QueueConsumer consumer) {
    all.remove(consumer);
    exclusive = false;
    consumer.cancelled = true;
    if (consumer.inLine) {
      ArrayDeque<QueueConsumer> line = requireNonNull(lines.get(consumer.terms.priority()));
      line.remove(consumer);
      leftLine(consumer, line);
    }
    if (consumer == active) {
      active = null;
      all.stream().findFirst().ifPresent(this::activate);
    }
  }

  /** The consumer may have room again. */
  void wake(QueueConsumer consumer) {
    if (!consumer.inLine && !consumer.cancelled && (!singleActive || consumer == active)) {
      consumer.inLine = true;
      lines.computeIfAbsent(consumer.terms.priority(), unused -> new ArrayDeque<>(2)).add(consumer);
    }
  }

  /** False if nobody has room; true does not promise that somebody has. */
  boolean hasCandidate() {
    return !lines.isEmpty();
  }

  /** The consumer that must be given the next message, if there is one. */
  @Nullable QueueConsumer next() {
    while (!lines.isEmpty()) {
      ArrayDeque<QueueConsumer> line = lines.lastEntry().getValue();
      QueueConsumer consumer = line.removeFirst();
      if (consumer.claim()) {
        line.addLast(consumer);
        return consumer;
      }
      leftLine(consumer, line);
    }
    return null;
  }

  private void leftLine(QueueConsumer consumer, ArrayDeque<QueueConsumer> line) {
    consumer.inLine = false;
    if (line.isEmpty()) {
      lines.remove(consumer.terms.priority());
    }
  }

  private void activate(QueueConsumer consumer) {
    if (singleActive) {
      active = consumer;
      reserved = false;
      tellActivity(consumer, true);
    }
    wake(consumer);
  }

  private static void tellActivity(QueueConsumer consumer, boolean active) {
    consumer.taker.tell(new OutletEvent.Activity(consumer.terms.consumer(), active));
  }
}
