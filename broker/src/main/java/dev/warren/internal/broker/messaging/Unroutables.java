package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.store.PackedMessage;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A sample of the messages that reached no queue on this node: the latest for each exchange,
 * routing key and user, so that one busy publisher does not push out the others. Thread-safe.
 */
public final class Unroutables {
  public static final int SAMPLES_MAX = 100;

  /** Larger properties, and any body, are not kept. */
  public static final int PROPERTIES_BYTES_MAX = 4096;

  /**
   * Messages that are alike, and the last of them.
   *
   * @param withoutBody null if its properties were too large
   */
  public record Sample(
      String vhost,
      String exchange,
      String routingKey,
      String user,
      String publisher,
      boolean returned,
      long count,
      long atMillis,
      @Nullable PackedMessage withoutBody) {}

  private record Kind(String vhost, String exchange, String routingKey, String user) {}

  private final Map<Kind, Sample> samples = new LinkedHashMap<>();

  public void record(
      String vhost, PackedMessage message, String user, String publisher, boolean returned) {
    var kind = new Kind(vhost, message.exchange(), message.routingKey(), user);
    PackedMessage kept =
        message.bodyStart() > PROPERTIES_BYTES_MAX
            ? null
            : new PackedMessage(Arrays.copyOf(message.bytes(), message.bodyStart()));
    synchronized (this) {
      Sample earlier = samples.remove(kind);
      samples.put(
          kind,
          new Sample(
              vhost,
              kind.exchange(),
              kind.routingKey(),
              user,
              publisher,
              returned,
              earlier == null ? 1 : earlier.count() + 1,
              System.currentTimeMillis(),
              kept));
      if (samples.size() > SAMPLES_MAX) {
        samples.remove(samples.keySet().iterator().next());
      }
    }
  }

  /** The oldest first. */
  public synchronized List<Sample> recent() {
    return List.copyOf(samples.values());
  }
}
