package dev.warren.internal.benchmarks.growth;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.MessageProperties;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Processes;
import dev.warren.internal.benchmarks.harness.Receiver;
import dev.warren.internal.benchmarks.harness.Result;
import dev.warren.internal.benchmarks.harness.Sender;
import dev.warren.internal.benchmarks.harness.Shipped;
import dev.warren.internal.benchmarks.harness.Target;
import dev.warren.internal.benchmarks.harness.Windows;
import dev.warren.internal.common.Deadline;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** One part at one size: its nodes, ways to measure them, and the costs found. */
final class Trial {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration SETTLING = Duration.ofSeconds(2);
  private static final Duration IDLING = Duration.ofSeconds(3);
  private static final int REQUESTS = 3;

  interface Work {
    void run() throws IOException, InterruptedException;
  }

  interface Condition {
    boolean holds() throws IOException;
  }

  final Shipped nodes;
  final Target target;
  final int size;
  private final Map<String, Double> costs = new LinkedHashMap<>();

  Trial(Shipped nodes, int size) {
    this.nodes = nodes;
    this.target = nodes.target();
    this.size = size;
  }

  Map<String, Double> costs() {
    return costs;
  }

  void note(String cost, double value) {
    costs.put(cost, value);
    System.err.println(size + ": " + cost + ": " + Result.figure(value));
  }

  /** Notes the time that passes and the nodes' processor time, for each of so many operations. */
  void noteEach(String what, long operations, Work work) throws IOException, InterruptedException {
    Processes broker = target.processes();
    Duration before = broker.processorTime();
    note(what + ", µs", millisOf(work) * 1e3 / operations);
    note(
        what + ", processor µs", broker.processorTime().minus(before).toNanos() / 1e3 / operations);
  }

  /** The same for a load that is running. */
  void noteSteady(String what, LongSupplier done) throws InterruptedException {
    Result result = Windows.briefRateOf(done, target.processes());
    note(what + ", µs", 1e6 / result.median());
    note(what + ", processor µs", result.microsEach());
  }

  void noteIdle() throws InterruptedException {
    Processes broker = target.processes();
    Thread.sleep(SETTLING.toMillis());
    Duration before = broker.processorTime();
    Thread.sleep(IDLING.toMillis());
    note(
        "Idle, processor ms a second",
        (double) broker.processorTime().minus(before).toMillis() / IDLING.toSeconds());
  }

  /** The slowest of a few answers after the first, which loads classes. */
  void noteGet(String what, String path) throws IOException, InterruptedException {
    target.call("GET", path, "");
    double slowest = 0;
    for (int i = 0; i < REQUESTS; i++) {
      slowest = Math.max(slowest, millisOf(() -> target.call("GET", path, "")));
    }
    note(what + ", ms", slowest);
  }

  void noteRestart() throws IOException, InterruptedException {
    double both = millisOf(nodes::restart);
    note("Stop, s", (both - nodes.startTime().toMillis()) / 1e3);
    note("Start, s", nodes.startTime().toMillis() / 1e3);
  }

  void noteResident() {
    note("Resident, MB", target.processes().residentMegabytes());
  }

  /** What the nodes' heaps hold after a full collection. */
  long liveHeapBytes() throws IOException {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    long bytes = 0;
    for (ProcessHandle node : target.processes().all()) {
      Process asking =
          new ProcessBuilder(jcmd, "" + node.pid(), "GC.class_histogram")
              .redirectErrorStream(true)
              .start();
      List<String> lines = asking.inputReader().lines().toList();
      String total =
          lines.stream()
              .filter(line -> line.startsWith("Total"))
              .findAny()
              .orElseThrow(() -> new IOException("jcmd gave no histogram: " + lines));
      bytes += Long.parseLong(total.substring(total.lastIndexOf(' ') + 1));
    }
    return bytes;
  }

  /** The sizes of the files in the data folder whose paths match. */
  Map<Path, Long> files(String regex) throws IOException {
    Map<Path, Long> sizes = new HashMap<>();
    Files.walkFileTree(
        nodes.dataFolder(),
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (file.toString().matches(regex)) {
              sizes.put(file, attributes.size());
            }
            return FileVisitResult.CONTINUE;
          }

          /** The node has just deleted or renamed it. */
          @Override
          public FileVisitResult visitFileFailed(Path file, IOException gone) {
            return FileVisitResult.CONTINUE;
          }
        });
    return sizes;
  }

  long messageLogBytes() throws IOException {
    return files(".*/messages/.*").values().stream().mapToLong(Long::longValue).sum();
  }

  /** Durable ones, q0, q1 and so on, which live on the first node. */
  void declareQueues(int count, Map<String, Object> arguments) throws IOException {
    Loops.run(
        firstNode(),
        Math.min(count, 32),
        count,
        (channel, n) -> channel.queueDeclare("q" + n, true, false, false, arguments));
  }

  Target firstNode() {
    return new Target(List.of(target.uri(0)), target.http());
  }

  /** Publishes persistent messages, and waits for their confirms after each batch. */
  static void publish(Channel channel, Sender.Address to, int messages, int bodyBytes, int batch)
      throws IOException, InterruptedException {
    channel.confirmSelect();
    byte[] body = new byte[bodyBytes];
    for (int sent = 1; sent <= messages; sent++) {
      channel.basicPublish(
          to.exchange(), to.key(), MessageProperties.MINIMAL_PERSISTENT_BASIC, body);
      if (sent % batch == 0 || sent == messages) {
        channel.waitForConfirmsOrDie();
      }
    }
  }

  static LongSupplier sumOf(List<Receiver> receivers) {
    return () -> receivers.stream().mapToLong(Receiver::count).sum();
  }

  static double millisOf(Work work) throws IOException, InterruptedException {
    long startNanos = System.nanoTime();
    work.run();
    return (System.nanoTime() - startNanos) / 1e6;
  }

  static void await(String what, Condition condition) throws IOException, InterruptedException {
    for (Deadline deadline = Deadline.after(PATIENCE); !condition.holds(); Thread.sleep(10)) {
      if (deadline.hasPassed()) {
        throw new IOException("waited too long for " + what);
      }
    }
  }
}
