package dev.warren.internal.benchmarks.growth;

import com.rabbitmq.client.Channel;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Sender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * One fanout exchange and its durable queues. With several nodes, clients use another than the
 * queues'.
 */
final class FanOut {
  private static final Sender.Address ALL = new Sender.Address("amq.fanout", "", null);
  private static final int COPIES = 1_000_000;
  private static final int BATCH = 100;

  private FanOut() {}

  static void run(Trial trial) throws IOException, InterruptedException {
    trial.declareQueues(trial.size, Map.of());
    Loops.run(
        trial.target,
        32,
        trial.size,
        (channel, n) -> channel.queueBind("q" + n, ALL.exchange(), ""));
    try (var clients = new Clients()) {
      Channel publishing = clients.channel(trial.target.uri(1));
      int messages = COPIES / trial.size;
      trial.noteEach(
          "Store a copy of 1 kB",
          COPIES,
          () -> Trial.publish(publishing, ALL, messages, 1000, BATCH));
      trial.note(
          "Disk a copy beside the body, bytes",
          (trial.messageLogBytes() - messages * 1000.0) / COPIES);
      Channel consuming = clients.channel(trial.target.uri(1));
      trial.noteEach("Deliver a copy", COPIES, () -> drain(consuming, trial.size));
      consuming.getConnection().close();
      noteStored(trial, publishing, "100 kB", 100_000, 400);
      noteStored(trial, publishing, "10 MB", 10_000_000, 4);
    }
  }

  private static void drain(Channel channel, int queues) throws IOException, InterruptedException {
    List<Receiver> receivers = new ArrayList<>();
    for (int queue = 0; queue < queues; queue++) {
      receivers.add(Receiver.on(channel, "q" + queue, 0));
    }
    Trial.await("every copy", () -> Trial.sumOf(receivers).getAsLong() == COPIES);
  }

  /** Counts what each segment has grown by, since those that were drained are being deleted. */
  private static void noteStored(
      Trial trial, Channel channel, String label, int bodyBytes, int messages)
      throws IOException, InterruptedException {
    String segments = ".*/messages/.*\\.log";
    Map<Path, Long> before = trial.files(segments);
    Trial.publish(channel, ALL, messages, bodyBytes, BATCH);
    long grown =
        trial.files(segments).entrySet().stream()
            .mapToLong(
                file -> Math.max(0, file.getValue() - before.getOrDefault(file.getKey(), 0L)))
            .sum();
    trial.note("Disk a message of " + label + ", in bodies", (double) grown / messages / bodyBytes);
  }
}
