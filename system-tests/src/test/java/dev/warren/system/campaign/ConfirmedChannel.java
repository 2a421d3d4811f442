package dev.warren.system.campaign;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.MessageProperties;
import dev.warren.system.campaign.Event.MessageId;
import dev.warren.system.campaign.Event.Outcome;
import java.io.IOException;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Publishes to one queue without waiting, and records what becomes of each message. Thread-safe.
 */
final class ConfirmedChannel {
  private static final int UNANSWERED_MAX = 100;

  private record Sent(Body body, String bindingKey) {}

  private final Channel channel;
  private final History history;
  private final NavigableMap<Long, Sent> unanswered = new TreeMap<>();
  private final Set<MessageId> returned = new HashSet<>();

  ConfirmedChannel(Connection connection, TestQueue queue, History history) throws IOException {
    this.history = history;
    channel = connection.createChannel();
    channel.confirmSelect();
    channel.addReturnListener(
        message -> Body.parse(queue, message.getBody()).ifPresent(this::onReturn));
    channel.addConfirmListener(
        (tag, multiple) -> answer(multiple ? 0 : tag, tag, Outcome.CONFIRMED),
        (tag, multiple) -> answer(multiple ? 0 : tag, tag, Outcome.NACKED));
  }

  synchronized boolean hasRoom() {
    return unanswered.size() < UNANSWERED_MAX;
  }

  /** Takes an empty key to publish by the queue's name. */
  void publish(MessageId id, String bindingKey) throws IOException {
    var body = new Body(id, history.now());
    synchronized (this) {
      unanswered.put(channel.getNextPublishSeqNo(), new Sent(body, bindingKey));
    }
    boolean probes = !bindingKey.isEmpty();
    // Only a probe may come back. Any other that finds no queue counts as confirmed, and lost.
    channel.basicPublish(
        probes ? Binder.EXCHANGE : "",
        probes ? bindingKey : id.queue().toString(),
        probes,
        MessageProperties.PERSISTENT_BASIC,
        body.bytes());
  }

  private synchronized void onReturn(Body body) {
    returned.add(body.id());
  }

  private synchronized void answer(long firstTag, long lastTag, Outcome outcome) {
    Map<Long, Sent> covered = unanswered.subMap(firstTag, true, lastTag, true);
    for (Sent sent : covered.values()) {
      MessageId id = sent.body().id();
      boolean cameBack = returned.remove(id) && outcome == Outcome.CONFIRMED;
      history.add(
          new Event.Publish(
              id,
              sent.bindingKey(),
              cameBack ? Outcome.RETURNED : outcome,
              sent.body().sentAt(),
              history.now()));
    }
    covered.clear();
  }

  /** Once the connection has ended. */
  void giveUp() {
    answer(0, Long.MAX_VALUE, Outcome.UNKNOWN);
  }
}
