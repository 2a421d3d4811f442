package dev.warren.system.campaign;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Delivery;
import dev.warren.internal.common.Deadline;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;

/**
 * A queue's one consumer. Every few seconds it moves to some node, and leaves messages unsettled.
 */
final class QueueConsumer extends Client {
  private static final int PREFETCH = 40;
  private static final int STAY_MILLIS_MAX = 6_000;
  private static final Duration LATENESS = Duration.ofSeconds(20);
  private static final Duration POLL = Duration.ofMillis(40);

  private record Unsettled(long tag, Body body, long deliveredAt) {}

  private final TestQueue queue;
  private final Deque<Unsettled> unsettled = new ArrayDeque<>();
  private BlockingQueue<Delivery> arrivals;
  private TestNode node;
  private Connection connection;
  private Channel channel;
  private Deadline departure;

  QueueConsumer(Nodes nodes, History history, long seed, TestQueue queue) {
    super(nodes, history, seed);
    this.queue = queue;
  }

  @Override
  Duration step() throws IOException, TimeoutException {
    if (connection == null || !channel.isOpen() || departure.hasPassed()) {
      disconnect();
      subscribe();
    }
    for (Delivery delivery = arrivals.poll(); delivery != null; delivery = arrivals.poll()) {
      long tag = delivery.getEnvelope().getDeliveryTag();
      long now = history.now();
      Body.receive(queue, delivery, node, false, history)
          .ifPresent(body -> unsettled.add(new Unsettled(tag, body, now)));
    }
    long lateness = queue.reading == TestQueue.Reading.LATE ? History.micros(LATENESS) : 0;
    while (!unsettled.isEmpty() && unsettled.peek().body().sentAt() + lateness <= history.now()) {
      Unsettled due = unsettled.remove();
      channel.basicAck(due.tag(), false);
      history.add(new Event.Ack(due.body().id(), due.deliveredAt(), history.now()));
    }
    return POLL;
  }

  private void subscribe() throws IOException, TimeoutException {
    node = nodes.any(random);
    connection = Calls.connect(node);
    channel = connection.createChannel();
    channel.basicQos(PREFETCH);
    BlockingQueue<Delivery> fresh = new LinkedBlockingQueue<>();
    arrivals = fresh;
    channel.basicConsume(
        queue.toString(), false, (tag, delivery) -> fresh.add(delivery), cancelled -> {});
    departure = Deadline.after(Duration.ofMillis(random.nextInt(STAY_MILLIS_MAX)));
  }

  @Override
  void disconnect() {
    Calls.close(connection);
    connection = null;
    unsettled.clear();
  }
}
