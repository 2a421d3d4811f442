package dev.warren.internal.broker.messaging;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.BiFunction;

/** A node's counts of messages. Totals are sums of their parts, so a message is counted once. */
public record MessageMeters(
    BodySizes received,
    Counter receivedToConfirm,
    Counter routed,
    Counter confirmed,
    Counter refused,
    Counter returned,
    Counter dropped,
    Counter consumedManualAck,
    Counter consumedAutoAck,
    Counter gotManualAck,
    Counter gotAutoAck,
    Counter emptyGets,
    Counter redelivered,
    Counter acknowledged,
    Counter deadLettered) {
  private static final String PREFIX = "warren.messages.";

  static MessageMeters in(MeterRegistry meters) {
    BiFunction<String, String, Counter> counter =
        (name, text) -> Counter.builder(PREFIX + name).description(text).register(meters);
    var made =
        new MessageMeters(
            new BodySizes(),
            counter.apply("received.confirm", "Messages that were published in confirm mode"),
            counter.apply("routed", "Copies of published messages for queues"),
            counter.apply("confirmed", "Publishes that were confirmed"),
            counter.apply("refused", "Publishes that were answered with a nack"),
            counter.apply("unroutable.returned", "Messages for no queue that went back"),
            counter.apply("unroutable.dropped", "Messages for no queue that were dropped"),
            counter.apply(
                "delivered.consume.manual_ack", "Deliveries to consumers that acknowledge"),
            counter.apply(
                "delivered.consume.auto_ack", "Deliveries to consumers that do not acknowledge"),
            counter.apply("delivered.get.manual_ack", "Messages for gets that acknowledge"),
            counter.apply("delivered.get.auto_ack", "Messages for gets that do not acknowledge"),
            counter.apply("get.empty", "Gets that found no message"),
            counter.apply("redelivered", "Deliveries that may have been made before"),
            counter.apply("acknowledged", "Deliveries that clients acknowledged"),
            counter.apply("dead_lettered", "Messages sent to dead-letter exchanges"));
    FunctionCounter.builder(PREFIX + "received", made.received, BodySizes::messages)
        .description("Messages that clients published")
        .register(meters);
    FunctionCounter.builder(PREFIX + "delivered", made, MessageMeters::deliveredCount)
        .description("Messages handed to clients")
        .register(meters);
    return made;
  }

  public Counter delivered(boolean consumed, boolean autoAck) {
    if (consumed) {
      return autoAck ? consumedAutoAck : consumedManualAck;
    }
    return autoAck ? gotAutoAck : gotManualAck;
  }

  public long deliveredCount() {
    return (long)
        (consumedManualAck.count()
            + consumedAutoAck.count()
            + gotManualAck.count()
            + gotAutoAck.count());
  }
}
