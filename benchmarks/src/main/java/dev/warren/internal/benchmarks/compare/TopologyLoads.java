package dev.warren.internal.benchmarks.compare;

import dev.warren.internal.benchmarks.harness.Definitions;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Processes;
import dev.warren.internal.benchmarks.harness.Result;
import dev.warren.internal.benchmarks.harness.Target;
import dev.warren.internal.benchmarks.harness.Windows;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Declarations and imports. */
final class TopologyLoads {
  private static final String NAME = Row.PREFIX;
  static final int IMPORTED_QUEUES = 1000;

  private TopologyLoads() {}

  static Result bindings(Target target, int clients) throws IOException, InterruptedException {
    Loops.run(
        target, 1, 1, (channel, once) -> channel.queueDeclare(NAME, true, false, false, Map.of()));
    return rateOf(target, clients, (channel, n) -> channel.queueBind(NAME, "amq.direct", "k" + n));
  }

  static Result queueChurn(Target target, int clients) throws IOException, InterruptedException {
    return rateOf(
        target,
        clients,
        (channel, n) -> {
          String queue = NAME + n;
          channel.queueDeclare(queue, true, false, false, Map.of());
          channel.queueBind(queue, "amq.direct", queue);
          channel.queueDelete(queue);
        });
  }

  private static Result rateOf(Target target, int clients, Loops.Step step)
      throws IOException, InterruptedException {
    Processes broker = target.processes();
    try (var loops = new Loops(target, clients, Long.MAX_VALUE, step)) {
      return Windows.rateOf(loops::done, broker);
    }
  }

  /** The sample is in seconds. */
  static Result importBindings(Target target) throws IOException, InterruptedException {
    String definitions = Definitions.of(NAME, IMPORTED_QUEUES);
    Processes broker = target.processes();
    Duration before = broker.processorTime();
    long startNanos = System.nanoTime();
    target.call("POST", "/api/definitions/" + target.encodedVhost(), definitions);
    return new Result(
        List.of((System.nanoTime() - startNanos) / 1e9),
        broker.processorTime().minus(before).toNanos()
            / 1e3
            / IMPORTED_QUEUES
            / Definitions.BINDINGS_A_QUEUE,
        broker.residentMegabytes());
  }
}
