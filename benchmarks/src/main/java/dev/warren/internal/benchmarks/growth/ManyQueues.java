package dev.warren.internal.benchmarks.growth;

import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Sender;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Durable classic queues. */
final class ManyQueues {
  private static final int CLIENTS = 32;
  private static final int DELETED = 10_000;

  private ManyQueues() {}

  static void run(Trial trial) throws IOException, InterruptedException {
    long empty = trial.liveHeapBytes();
    trial.noteEach(
        "Declare a queue, 32 clients", trial.size, () -> trial.declareQueues(trial.size, Map.of()));
    trial.note("Heap a queue, bytes", (double) (trial.liveHeapBytes() - empty) / trial.size);
    trial.noteIdle();
    List<Sender.Address> all =
        IntStream.range(0, trial.size).mapToObj(n -> Sender.Address.ofQueue("q" + n)).toList();
    try (var clients = new Clients();
        var sender = new Sender(clients.channel(trial.target.uri(0)), all, 100, 500)) {
      trial.noteSteady("Publish to each queue in turn", sender::confirmed);
    }
    trial.noteGet("A page of `/api/queues`", "/api/queues?page=1&page_size=100");
    trial.noteGet("`/api/overview`", "/api/overview");
    trial.noteResident();
    trial.noteRestart();
    trial.noteEach(
        "Delete a queue, 32 clients",
        DELETED,
        () ->
            Loops.run(
                trial.target, CLIENTS, DELETED, (channel, n) -> channel.queueDelete("q" + n)));
  }
}
