package dev.warren.internal.benchmarks.growth;

import com.rabbitmq.client.Channel;
import dev.warren.internal.benchmarks.harness.Clients;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Sender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Wildcard bindings on one topic exchange, to a fixed number of queues. */
final class ManyBindings {
  private static final String EXCHANGE = "amq.topic";
  private static final int QUEUES = 10;
  private static final int BINDINGS_A_FILE = 100_000;
  private static final int KEYS = 100_000;
  private static final int WRITERS = 32;
  private static final String SNAPSHOTS = ".*/snapshot\\.[0-9_]+";

  /** So that a thousand writes are enough to bring a snapshot on. */
  private static final Map<String, Object> BALLAST = Map.of("ballast", "b".repeat(32 << 10));

  private ManyBindings() {}

  static void run(Trial trial) throws IOException, InterruptedException {
    trial.declareQueues(QUEUES, Map.of());
    long empty = trial.liveHeapBytes();
    List<String> files =
        IntStream.range(0, trial.size / BINDINGS_A_FILE).mapToObj(ManyBindings::file).toList();
    trial.noteEach(
        "Import a binding",
        trial.size,
        () -> {
          for (String file : files) {
            trial.target.call("POST", "/api/definitions/%2F", file);
          }
        });
    trial.note("Heap a binding, bytes", (double) (trial.liveHeapBytes() - empty) / trial.size);
    route(trial);
    try (var loops =
        new Loops(
            trial.target,
            WRITERS,
            Long.MAX_VALUE,
            (channel, n) -> bindAndUnbind(channel, n % trial.size, Map.of()))) {
      trial.noteSteady("Bind or unbind, 32 clients", () -> 2 * loops.done());
    }
    snapshot(trial);
    trial.noteResident();
    trial.noteRestart();
  }

  private static String file(int number) {
    return IntStream.range(number * BINDINGS_A_FILE, (number + 1) * BINDINGS_A_FILE)
        .mapToObj(
            n ->
                "{'source':'"
                    + EXCHANGE
                    + "','destination':'q"
                    + n % QUEUES
                    + "','destination_type':'queue','routing_key':'orders.u"
                    + n
                    + ".*'}")
        .collect(Collectors.joining(",", "{'bindings':[", "]}"))
        .replace('\'', '"');
  }

  private static void bindAndUnbind(Channel channel, long n, Map<String, Object> arguments)
      throws IOException {
    String key = "orders.u" + n + ".more.*";
    channel.queueBind("q0", EXCHANGE, key, arguments);
    channel.queueUnbind("q0", EXCHANGE, key, arguments);
  }

  private static void route(Trial trial) throws IOException, InterruptedException {
    List<Sender.Address> addresses =
        new Random(1)
            .ints(KEYS, 0, trial.size)
            .mapToObj(n -> new Sender.Address(EXCHANGE, "orders.u" + n + ".created", null))
            .toList();
    try (var clients = new Clients()) {
      Channel consuming = clients.channel(trial.target.uri(0));
      List<Receiver> receivers = new ArrayList<>();
      for (int queue = 0; queue < QUEUES; queue++) {
        receivers.add(Receiver.on(consuming, "q" + queue, 0));
      }
      try (var unused = new Sender(clients.channel(trial.target.uri(0)), addresses, 16, 0)) {
        trial.noteSteady("Route and deliver a message", Trial.sumOf(receivers));
      }
    }
  }

  /** One client writes until a new snapshot is complete. */
  private static void snapshot(Trial trial) throws IOException, InterruptedException {
    Set<Path> earlier = trial.files(SNAPSHOTS).keySet();
    var longestNanos = new AtomicLong();
    Loops.Step timed =
        (channel, n) -> {
          long startNanos = System.nanoTime();
          bindAndUnbind(channel, n, BALLAST);
          longestNanos.accumulateAndGet(System.nanoTime() - startNanos, Math::max);
        };
    try (var unused = new Loops(trial.target, 1, Long.MAX_VALUE, timed)) {
      Trial.await("a snapshot", () -> !earlier.containsAll(trial.files(SNAPSHOTS).keySet()));
    }
    trial.note("Longest bind and unbind around a snapshot, ms", longestNanos.get() / 1e6);
    trial.note(
        "Snapshot, bytes a binding",
        (double) Collections.max(trial.files(SNAPSHOTS).values()) / trial.size);
  }
}
