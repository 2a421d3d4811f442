package dev.warren.system.campaign;

import java.util.List;

/** One line of a {@link History}. Times are its microseconds. */
sealed interface Event {
  /** When it ended. */
  long at();

  /**
   * A metadata operation, with its retries.
   *
   * @param answer one of {@link Cell}'s, or the value that was read
   */
  record Call(
      String node,
      Api api,
      String key,
      Cell.Action action,
      String argument,
      String answer,
      long start,
      long at)
      implements Event {}

  enum Api {
    GRPC,
    AMQP
  }

  /** A publisher is one node's client of one queue, and counts on across its connections. */
  record MessageId(TestQueue queue, String node, long number) {
    String publisher() {
      return queue + " through " + node;
    }

    @Override
    public String toString() {
      return "message " + number + " to " + publisher();
    }
  }

  /** The binding key is empty for a message that went by the default exchange. */
  record Publish(MessageId id, String bindingKey, Outcome outcome, long start, long at)
      implements Event {}

  enum Outcome {
    CONFIRMED,
    /** Confirmed after a return, as having no queue. */
    RETURNED,
    NACKED,
    /** The connection ended first. */
    UNKNOWN
  }

  /** Those of the final drain come to a queue's only consumer, when all faults are over. */
  record Delivery(MessageId id, String node, boolean redelivered, boolean finalDrain, long at)
      implements Event {}

  /** A delivery whose body no publisher could have made for that queue. */
  record Garbled(TestQueue queue, String body, long at) implements Event {}

  /** The consumer has acknowledged the delivery that it got at the start. */
  record Ack(MessageId id, long start, long at) implements Event {}

  /** The final drain has emptied the queue. */
  record Drained(TestQueue queue, long at) implements Event {}

  /** A binding of {@link TestQueue#PROBED}, which is never removed, has been acknowledged. */
  record Bound(String bindingKey, String node, long at) implements Event {}

  /**
   * A fault or an operator's change, which lasts until every replica is back in sync.
   *
   * @param failures how many nodes it takes from their queues
   */
  record Disturbance(String kind, List<String> nodes, int failures, long start, long at)
      implements Event {
    boolean overlaps(long from, long to) {
      return start <= to && from <= at;
    }
  }

  /** A node has stopped by itself, since its disk had failed. */
  record StoppedForDisk(String node, long at) implements Event {}

  /** From this moment nothing is wrong with these nodes, and nobody helps them. */
  record Healed(List<String> nodes, long at) implements Event {}

  /** What one node holds at the end, by its own account. */
  record FinalState(String node, List<String> lines, long at) implements Event {}

  /** The cluster has failed in a way that needs no checker, as when a node stops for no reason. */
  record Incident(String what, long at) implements Event {}
}
