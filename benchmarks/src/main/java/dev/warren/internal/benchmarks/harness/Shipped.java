package dev.warren.internal.benchmarks.harness;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fresh Warren nodes, run by the {@code warren} command with nothing set but their ports and
 * folder.
 */
public final class Shipped implements Launcher.Running {
  private static final String COMMAND = System.getProperty("warren.command", "bin/warren");
  private static final int PORT_OFFSET = 700;
  private static final Duration START_TIMEOUT = Duration.ofMinutes(5);

  // Not in the temporary folder, which may be in memory, where syncs cost nothing.
  private final Path folder =
      Files.createTempDirectory(
          Files.createDirectories(Path.of("benchmarks/target").toAbsolutePath()),
          "warren-benchmark");
  private final int nodes;
  private final Thread onExit = new Thread(this::stop);
  private volatile @Nullable Process process;
  private Duration startTime = Duration.ZERO;

  private Shipped(int nodes) throws IOException {
    this.nodes = nodes;
    Files.writeString(
        folder.resolve("warren.conf"),
        """
        data_dir = data
        listeners.tcp.1 = 127.0.0.1:%d
        management.tcp.ip = 127.0.0.1
        management.tcp.port = %d
        admin.listener = 127.0.0.1:%d
        prometheus.tcp.ip = 127.0.0.1
        prometheus.tcp.port = %d
        cluster.listener = 127.0.0.1:%d
        """
            .formatted(
                Stream.of(5672, 15672, 15682, 15692, 25672)
                    .map(port -> port + PORT_OFFSET)
                    .toArray()));
  }

  /** One node is {@code warren server}; more are {@code warren cluster up}. */
  public static Shipped start(int nodes) throws IOException, InterruptedException {
    // In a checkout this builds, which is no part of a start.
    if (new ProcessBuilder(COMMAND, "help")
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start()
            .waitFor()
        != 0) {
      throw new IOException(COMMAND + " does not run");
    }
    var shipped = new Shipped(nodes);
    Runtime.getRuntime().addShutdownHook(shipped.onExit);
    shipped.restart();
    return shipped;
  }

  /** Stops the nodes if they run, and starts them on their data. */
  public void restart() throws IOException, InterruptedException {
    stop();
    List<String> command =
        nodes == 1
            ? List.of(COMMAND, "server", "--config", folder.resolve("warren.conf").toString())
            : List.of(
                COMMAND,
                "cluster",
                "up",
                "--dir",
                folder.resolve("data").toString(),
                "--nodes",
                "" + nodes,
                "--port-offset",
                "" + PORT_OFFSET);
    Path output = folder.resolve("output");
    target().requireVacant();
    long startNanos = System.nanoTime();
    Process starting =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    process = starting;
    try {
      target().awaitAccepting(starting, START_TIMEOUT);
    } catch (IOException e) {
      throw new IOException("Warren did not start: " + Files.readString(output), e);
    }
    startTime = Duration.ofNanos(System.nanoTime() - startNanos);
  }

  @Override
  public Target target() {
    return new Target(
        IntStream.range(0, nodes)
            .mapToObj(node -> "amqp://127.0.0.1:" + (5672 + PORT_OFFSET + node))
            .toList(),
        URI.create("http://127.0.0.1:" + (15672 + PORT_OFFSET)));
  }

  @Override
  public Duration startTime() {
    return startTime;
  }

  /** Holds the nodes' data. */
  public Path dataFolder() {
    return folder.resolve("data");
  }

  private void stop() {
    Process running = process;
    if (running != null) {
      running.destroy();
      running.onExit().join();
    }
  }

  @Override
  public void close() throws IOException {
    stop();
    Runtime.getRuntime().removeShutdownHook(onExit);
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
