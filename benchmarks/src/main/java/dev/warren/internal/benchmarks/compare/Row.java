package dev.warren.internal.benchmarks.compare;

import dev.warren.internal.benchmarks.harness.Launcher;
import dev.warren.internal.benchmarks.harness.Result;
import dev.warren.internal.benchmarks.harness.Shipped;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One workload of the comparison. */
record Row(String name, String title, int nodes, Unit unit, Load load) {
  /** Begins the name of whatever a workload declares. */
  static final String PREFIX = "warren-benchmark";

  private static final Duration SETTLING = Duration.ofSeconds(10);

  enum Unit {
    RATE("/s"),
    MILLISECONDS(" ms"),
    SECONDS(" s"),
    MEGABYTES(" MB");

    final String suffix;

    Unit(String suffix) {
      this.suffix = suffix;
    }
  }

  interface Load {
    /** Null if it cannot be measured on this broker. */
    @Nullable Result run(Launcher.Running broker) throws IOException, InterruptedException;
  }

  static final List<Row> ALL =
      List.of(
          new Row(
              "transient",
              "One node, 16 B transient, auto-ack",
              1,
              Unit.RATE,
              broker -> MessageLoads.transientMessages(broker.target())),
          new Row(
              "persistent",
              "One node, 1 kB persistent, 500 unconfirmed, prefetch 500",
              1,
              Unit.RATE,
              broker -> MessageLoads.persistent(broker.target(), "classic")),
          new Row(
              "quorum",
              "Three nodes, the same on a quorum queue, consumed from another node",
              3,
              Unit.RATE,
              broker -> MessageLoads.persistent(broker.target(), "quorum")),
          new Row(
              "topic",
              "Topic exchange, 10,000 wildcard bindings, one match",
              1,
              Unit.RATE,
              broker -> MessageLoads.topic(broker.target())),
          new Row(
              "headers",
              "Headers exchange, 10,000 bindings, one match",
              1,
              Unit.RATE,
              broker -> MessageLoads.headers(broker.target())),
          new Row(
              "filter",
              "Filter exchange, 10,000 bindings, one match",
              1,
              Unit.RATE,
              broker -> broker instanceof Shipped ? MessageLoads.filter(broker.target()) : null),
          new Row(
              "bind64",
              "Three nodes, new bindings, 64 clients",
              3,
              Unit.RATE,
              broker -> TopologyLoads.bindings(broker.target(), 64)),
          new Row(
              "bind1",
              "Three nodes, new bindings, one client",
              3,
              Unit.RATE,
              broker -> TopologyLoads.bindings(broker.target(), 1)),
          new Row(
              "churn",
              "Three nodes, declare, bind and delete a durable queue, 32 clients",
              3,
              Unit.RATE,
              broker -> TopologyLoads.queueChurn(broker.target(), 32)),
          new Row(
              "import",
              "Three nodes, import of 100,000 bindings",
              3,
              Unit.SECONDS,
              broker -> TopologyLoads.importBindings(broker.target())),
          new Row(
              "latency",
              "Confirm latency p99, one persistent 1 kB message at a time",
              1,
              Unit.MILLISECONDS,
              broker -> MessageLoads.confirmLatency(broker.target())),
          new Row("start", "Start to accepting connections", 1, Unit.SECONDS, Row::startTime),
          new Row("idle", "Idle resident memory", 1, Unit.MEGABYTES, Row::idleMemory));

  boolean needsHttp() {
    return name.equals("import");
  }

  private static @Nullable Result startTime(Launcher.Running broker) {
    Duration time = broker.startTime();
    return time == null ? null : new Result(List.of(time.toNanos() / 1e9), 0, 0);
  }

  private static @Nullable Result idleMemory(Launcher.Running broker) throws InterruptedException {
    if (broker.startTime() == null) {
      return null;
    }
    Thread.sleep(SETTLING.toMillis());
    double megabytes = broker.target().processes().residentMegabytes();
    return megabytes == 0 ? null : new Result(List.of(megabytes), 0, 0);
  }
}
