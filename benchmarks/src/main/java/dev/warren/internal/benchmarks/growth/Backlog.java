package dev.warren.internal.benchmarks.growth;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Sender;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.TimeoutException;

/** Persistent messages that wait in one queue through a restart, and are then consumed. */
final class Backlog {
  private static final int BODY_BYTES = 100;
  private static final int BATCH = 100_000;
  private static final int PREFETCH = 2000;

  private Backlog() {}

  static void run(Trial trial) throws IOException, InterruptedException {
    trial.declareQueues(1, Map.of());
    long empty = trial.liveHeapBytes();
    try (Connection connection = connectInBulk(URI.create(trial.target.uri(0)))) {
      Channel channel = connection.createChannel();
      trial.noteEach(
          "Publish a message of 100 B",
          trial.size,
          () ->
              Trial.publish(channel, Sender.Address.ofQueue("q0"), trial.size, BODY_BYTES, BATCH));
    }
    trial.note("Heap for the backlog, MB", (trial.liveHeapBytes() - empty) / 1e6);
    trial.note("Disk a message, bytes", (double) trial.messageLogBytes() / trial.size);
    trial.noteRestart();
    try (var clients = new Clients()) {
      Channel channel = clients.channel(trial.target.uri(0));
      trial.noteEach(
          "Consume and acknowledge a message",
          trial.size,
          () -> {
            Receiver receiver = Receiver.on(channel, "q0", PREFETCH);
            Trial.await("every message", () -> receiver.count() == trial.size);
          });
    }
    trial.noteResident();
  }

  /**
   * With Nagle's algorithm left on, since a packet for each message would take most of the time.
   */
  private static Connection connectInBulk(URI address) throws IOException {
    var factory = new ConnectionFactory();
    factory.setHost(address.getHost());
    factory.setPort(address.getPort());
    factory.setSocketConfigurator(socket -> socket.setTcpNoDelay(false));
    try {
      return factory.newConnection();
    } catch (TimeoutException e) {
      throw new IOException("cannot connect to the node", e);
    }
  }
}
