package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.QueueSettings;
import dev.warren.internal.topology.Queue;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a queue's arguments and policies come to. Of two limits the stricter holds; in other matters
 * an argument outranks a policy.
 *
 * @param consumerTimeoutMillis null if the node's setting applies
 */
public record QueueRules(
    QueueSettings settings,
    @Nullable String deadLetterExchange,
    @Nullable String deadLetterKey,
    boolean deadLettersAtLeastOnce,
    @Nullable Long consumerTimeoutMillis,
    FieldTable policy) {
  private static final long DEFAULT_DELIVERY_LIMIT = 20;

  public static QueueRules of(Queue queue, FieldTable policy) {
    var sources = new Sources(queue.arguments(), policy);
    boolean quorum = queue.type().equals(Queue.QUORUM);
    String exchange = sources.text("dead-letter-exchange");
    String overflow =
        quorum && policy.get("overflow") != null
            ? policy.text("overflow")
            : sources.text("overflow");
    return new QueueRules(
        new QueueSettings(
            queue.durable(),
            queue.autoDelete(),
            sources.limit("message-ttl"),
            sources.limit("expires"),
            sources.limit("max-length"),
            sources.limit("max-length-bytes"),
            overflow == null
                ? QueueSettings.Overflow.DROP_HEAD
                : QueueSettings.Overflow.valueOf(
                    overflow.toUpperCase(Locale.ROOT).replace('-', '_')),
            exchange != null,
            queue.arguments().get("x-max-priority") instanceof FieldValue.Int max
                ? (int) max.value()
                : quorum ? 1 : 0,
            FieldValue.of(true).equals(queue.arguments().get("x-single-active-consumer")),
            quorum
                ? Objects.requireNonNullElse(
                    sources.least("delivery-limit"), DEFAULT_DELIVERY_LIMIT)
                : QueueSettings.UNLIMITED,
            quorum),
        exchange,
        sources.text("dead-letter-routing-key"),
        quorum && "at-least-once".equals(sources.text("dead-letter-strategy")),
        sources.least("consumer-timeout"),
        policy);
  }

  private record Sources(FieldTable arguments, FieldTable policy) {
    @Nullable String text(String key) {
      String own = arguments.text("x-" + key);
      return own != null ? own : policy.text(key);
    }

    long limit(String key) {
      return Objects.requireNonNullElse(least(key), QueueSettings.UNLIMITED);
    }

    /** A negative number is no limit. */
    @Nullable Long least(String key) {
      Long own = limitIn(arguments.get("x-" + key));
      Long governed = limitIn(policy.get(key));
      return own == null || (governed != null && governed < own) ? governed : own;
    }

    private static @Nullable Long limitIn(@Nullable FieldValue value) {
      if (value instanceof FieldValue.Int number) {
        return number.value() < 0 ? QueueSettings.UNLIMITED : number.value();
      }
      return null;
    }
  }
}
