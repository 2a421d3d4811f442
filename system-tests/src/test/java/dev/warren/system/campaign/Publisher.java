package dev.warren.system.campaign;

import com.rabbitmq.client.Connection;
import dev.warren.testcluster.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Publishes through one node: bursts to each queue in turn, and probes of new bindings at once. */
final class Publisher extends Client {
  private static final int BURSTS_PER_SECOND = 50;
  private static final int BURST_MAX = 6;
  private static final int PROBES_WAITING_MAX = 16;

  private final TestNode home;
  private final BlockingQueue<String> probes = new ArrayBlockingQueue<>(PROBES_WAITING_MAX);
  private final Map<TestQueue, ConfirmedChannel> channels = new HashMap<>();
  private Connection connection;
  private int bursts;
  private long messages;

  Publisher(Nodes nodes, History history, long seed, TestNode home) {
    super(nodes, history, seed);
    this.home = home;
  }

  /** For any thread. A publisher that is behind skips it. */
  void probe(String bindingKey) {
    boolean unused = probes.offer(bindingKey);
  }

  @Override
  Duration step() throws IOException, TimeoutException, InterruptedException {
    if (connection == null || !connection.isOpen()) {
      disconnect();
      connection = Calls.connect(home);
      for (TestQueue queue : TestQueue.values()) {
        channels.put(queue, new ConfirmedChannel(connection, queue, history));
      }
    }
    String bindingKey = probes.poll(sharing(BURSTS_PER_SECOND).toMillis(), TimeUnit.MILLISECONDS);
    if (bindingKey != null) {
      publish(TestQueue.PROBED, bindingKey, 1);
    } else {
      List<TestQueue> queues = TestQueue.publishedByName();
      publish(queues.get(bursts++ % queues.size()), "", 1 + random.nextInt(BURST_MAX));
    }
    return Duration.ZERO;
  }

  private void publish(TestQueue queue, String bindingKey, int count) throws IOException {
    ConfirmedChannel channel = channels.get(queue);
    for (int i = 0; i < count && channel.hasRoom(); i++) {
      channel.publish(new Event.MessageId(queue, home.name(), messages++), bindingKey);
    }
  }

  @Override
  void disconnect() {
    Calls.close(connection);
    connection = null;
    channels.values().forEach(ConfirmedChannel::giveUp);
    channels.clear();
  }
}
