package dev.warren.internal.benchmarks.messaging;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.Envelope;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** One publisher and one consumer on one queue. The rate is that of the messages consumed. */
enum Workload {
  TRANSIENT("One node, 16 B transient, auto-ack", 1, "classic", 16, 0),
  PERSISTENT("One node, 1 kB persistent, 500 unconfirmed, prefetch 500", 1, "classic", 1000, 500),
  QUORUM(
      "Three nodes, the same on a quorum queue, consumed from another node",
      3,
      "quorum",
      1000,
      500);

  private static final String QUEUE = "warren-benchmark";
  private static final int ACKNOWLEDGED_TOGETHER = 50;
  private static final Duration WARM_UP = Duration.ofSeconds(5);
  private static final Duration WINDOW = Duration.ofSeconds(2);
  private static final int WINDOWS = 7;

  final String title;
  final int nodes;
  private final String queueType;
  private final int bodyBytes;
  private final int unconfirmedMax;

  /**
   * Messages a second in each window, ascending, and the brokers' processor time for each message.
   */
  record Result(List<Double> rates, double microsPerMessage) {
    double median() {
      return rates.get(rates.size() / 2);
    }
  }

  Workload(String title, int nodes, String queueType, int bodyBytes, int unconfirmedMax) {
    this.title = title;
    this.nodes = nodes;
    this.queueType = queueType;
    this.bodyBytes = bodyBytes;
    this.unconfirmedMax = unconfirmedMax;
  }

  Result run(List<String> uris, List<ProcessHandle> brokers)
      throws IOException, InterruptedException {
    try (var clients = new Clients()) {
      Channel publishing = clients.channel(uris.get(0));
      publishing.queueDelete(QUEUE);
      publishing.queueDeclare(QUEUE, true, false, false, Map.of("x-queue-type", queueType));
      AtomicLong consumed = consume(clients.channel(uris.get(nodes > 1 ? 1 : 0)));
      try (var sender = new Sender(publishing, QUEUE, bodyBytes, unconfirmedMax)) {
        return measure(consumed, brokers);
      } finally {
        clients.channel(uris.get(0)).queueDelete(QUEUE);
      }
    }
  }

  private static Result measure(AtomicLong consumed, List<ProcessHandle> brokers)
      throws InterruptedException {
    Thread.sleep(WARM_UP.toMillis());
    long first = consumed.get();
    Duration cpuBefore = cpuOf(brokers);
    List<Double> rates = new ArrayList<>();
    for (int window = 0; window < WINDOWS; window++) {
      long before = consumed.get();
      long startNanos = System.nanoTime();
      Thread.sleep(WINDOW.toMillis());
      rates.add((consumed.get() - before) * 1e9 / (System.nanoTime() - startNanos));
    }
    Collections.sort(rates);
    return new Result(
        rates, cpuOf(brokers).minus(cpuBefore).toNanos() / 1e3 / (consumed.get() - first));
  }

  private static Duration cpuOf(List<ProcessHandle> brokers) {
    return brokers.stream()
        .map(broker -> broker.info().totalCpuDuration().orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  private AtomicLong consume(Channel channel) throws IOException {
    var consumed = new AtomicLong();
    boolean acknowledges = unconfirmedMax > 0;
    channel.basicQos(unconfirmedMax);
    channel.basicConsume(
        QUEUE,
        !acknowledges,
        new DefaultConsumer(channel) {
          @Override
          public void handleDelivery(
              String tag, Envelope envelope, AMQP.BasicProperties properties, byte[] body)
              throws IOException {
            if (consumed.incrementAndGet() % ACKNOWLEDGED_TOGETHER == 0
                && acknowledges
                && channel.isOpen()) {
              channel.basicAck(envelope.getDeliveryTag(), true);
            }
          }
        });
    return consumed;
  }
}
