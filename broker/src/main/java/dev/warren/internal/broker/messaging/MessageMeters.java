package dev.warren.internal.broker.messaging;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.BiFunction;

/** A node's counts of messages. */
public record MessageMeters(
    Counter received,
    Counter routed,
    Counter confirmed,
    Counter refused,
    Counter returned,
    Counter dropped,
    Counter delivered,
    Counter redelivered,
    Counter acknowledged,
    Counter deadLettered) {
  static MessageMeters in(MeterRegistry meters) {
    BiFunction<String, String, Counter> counter =
        (name, text) ->
            Counter.builder("warren.messages." + name).description(text).register(meters);
    return new MessageMeters(
        counter.apply("received", "Messages that clients published"),
        counter.apply("routed", "Copies of them for queues"),
        counter.apply("confirmed", "Publishes that were confirmed"),
        counter.apply("refused", "Publishes that were answered with a nack"),
        counter.apply("unroutable.returned", "Messages for no queue that went back"),
        counter.apply("unroutable.dropped", "Messages for no queue that were dropped"),
        counter.apply("delivered", "Messages handed to clients"),
        counter.apply("redelivered", "Those of them that may have been before"),
        counter.apply("acknowledged", "Deliveries that clients acknowledged"),
        counter.apply("dead_lettered", "Messages sent to dead-letter exchanges"));
  }
}
