package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.DeadLetter;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The headers that say where and why a message was dead-lettered, as RabbitMQ 4 writes them. */
final class DeathHistory {
  private static final String DEATHS = "x-death";
  private static final String QUEUE = "queue";
  private static final String REASON = "reason";
  private static final String COUNT = "count";

  /** Of properties. Past this a death does not repeat the keys in CC, which each one would add. */
  private static final int COPIES_NOTED_BYTES_MAX = 32 << 10;

  /** The latest first. */
  private final List<FieldTable> deaths = new ArrayList<>();

  private final FieldTable properties;

  /** Adds one death. A history that a client published is not trusted, and starts afresh. */
  DeathHistory(
      PackedMessage message, FieldTable before, String queue, String reason, long nowMillis) {
    FieldTable headers = MessageFormat.headersIn(before);
    if (message.isMarked(PackedMessage.Mark.DEAD_LETTERED)
        && headers.get(DEATHS) instanceof FieldValue.Array known) {
      known.values().stream()
          .filter(FieldTable.class::isInstance)
          .forEach(death -> deaths.add((FieldTable) death));
    }
    Map<String, FieldValue> changed = headers.toMap();
    Map<String, FieldValue> summary =
        Map.of(
            QUEUE,
            FieldValue.of(queue),
            REASON,
            FieldValue.of(reason),
            "exchange",
            FieldValue.of(message.exchange()));
    summary.forEach((name, value) -> changed.put("x-last-death-" + name, value));
    if (deaths.isEmpty()) {
      summary.forEach((name, value) -> changed.put("x-first-death-" + name, value));
    }
    FieldTable death =
        deaths.stream()
            .filter(each -> queue.equals(each.text(QUEUE)) && reason.equals(each.text(REASON)))
            .findFirst()
            .orElseGet(() -> firstDeath(message, before, summary, nowMillis));
    deaths.remove(death);
    long count = death.get(COUNT) instanceof FieldValue.Int number ? number.value() : 0;
    deaths.add(0, death.with(COUNT, FieldValue.of(count + 1)));
    changed.put(DEATHS, new FieldValue.Array(List.copyOf(deaths)));
    properties =
        before
            .without(MessageFormat.EXPIRATION)
            .with(MessageFormat.HEADERS, FieldTable.copyOf(changed));
  }

  private static FieldTable firstDeath(
      PackedMessage message,
      FieldTable properties,
      Map<String, FieldValue> summary,
      long nowMillis) {
    List<FieldValue> keys = new ArrayList<>(List.of(FieldValue.of(message.routingKey())));
    if (!message.isMarked(PackedMessage.Mark.REKEYED)
        && message.properties().remaining() <= COPIES_NOTED_BYTES_MAX
        && MessageFormat.headersIn(properties).get(CopyHeaders.CC)
            instanceof FieldValue.Array copies) {
      // Anything else is no key, and might be nested too deep to be read back from here.
      copies.values().stream().filter(FieldValue.Text.class::isInstance).forEach(keys::add);
    }
    Map<String, FieldValue> death = new HashMap<>(summary);
    death.put("time", new FieldValue.Timestamp(nowMillis / 1000));
    death.put("routing-keys", new FieldValue.Array(keys));
    FieldValue expiration = properties.get(MessageFormat.EXPIRATION);
    if (expiration != null) {
      death.put("original-expiration", expiration);
    }
    return FieldTable.copyOf(death);
  }

  /** Takes whether the message is given a routing key in place of all that it had. */
  FieldTable properties(boolean rekeyed) {
    return rekeyed
        ? properties.with(
            MessageFormat.HEADERS, MessageFormat.headersIn(properties).without(CopyHeaders.BCC))
        : properties;
  }

  /** Whether the message has died in that queue, and no consumer has rejected it since. */
  boolean wouldCycle(String queue) {
    for (FieldTable death : deaths) {
      if (DeadLetter.Reason.REJECTED.text().equals(death.text(REASON))) {
        return false;
      }
      if (queue.equals(death.text(QUEUE))) {
        return true;
      }
    }
    return false;
  }
}
