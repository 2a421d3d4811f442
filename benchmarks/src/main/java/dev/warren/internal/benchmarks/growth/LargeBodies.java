package dev.warren.internal.benchmarks.growth;

import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Sender;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/**
 * Large persistent messages through one queue, while another client sends small ones to another.
 */
final class LargeBodies {
  private static final int BYTES_IN_FLIGHT = 20_000_000;

  private LargeBodies() {}

  static void run(Trial trial) throws IOException, InterruptedException {
    trial.declareQueues(2, Map.of());
    int window = BYTES_IN_FLIGHT / trial.size;
    try (var clients = new Clients()) {
      Receiver receiver = Receiver.on(clients.channel(trial.target.uri(0)), "q0", window);
      try (var unused =
          new Sender(clients.channel(trial.target.uri(0)), "q0", trial.size, window)) {
        trial.noteSteady(
            "Publish and consume 1 MB", () -> receiver.count() * trial.size / 1_000_000);
        try (var small = new Sender(clients.channel(trial.target.uri(0)), "q1", 100, 1)) {
          Thread.sleep(Duration.ofSeconds(2).toMillis());
          trial.note(
              "Longest confirm of a small message beside them, ms",
              small.takeLongestGap().toNanos() / 1e6);
        }
      }
    }
    trial.noteResident();
  }
}
