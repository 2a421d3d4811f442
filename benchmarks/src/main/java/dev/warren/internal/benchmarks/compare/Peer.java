package dev.warren.internal.benchmarks.compare;

import com.rabbitmq.client.Channel;
import dev.warren.internal.benchmarks.harness.Launcher;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Target;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The broker that Warren is compared with. A shell command may start it afresh for each
 * measurement.
 */
record Peer(List<String> uris, @Nullable URI http, @Nullable String start, @Nullable String stop)
    implements Launcher {
  private static final Duration START_TIMEOUT = Duration.ofMinutes(5);

  /** Cleans up once, also if the benchmark is interrupted. */
  private final class Use implements Running {
    private final Target target;
    private final boolean imports;
    private final Thread onExit = new Thread(this::cleanUp);
    private @Nullable Duration startTime;

    Use(Target target, boolean imports) {
      this.target = target;
      this.imports = imports;
      Runtime.getRuntime().addShutdownHook(onExit);
    }

    @Override
    public Target target() {
      return target;
    }

    @Override
    public @Nullable Duration startTime() {
      return startTime;
    }

    @Override
    public void close() {
      Runtime.getRuntime().removeShutdownHook(onExit);
      cleanUp();
    }

    private void cleanUp() {
      try {
        if (stop != null) {
          await(shell(stop, Map.of()));
          target
              .processes()
              .all()
              .forEach(node -> node.onExit().completeOnTimeout(node, 1, TimeUnit.MINUTES).join());
        } else {
          Loops.run(target, 1, 1, (channel, once) -> deleteAll(channel));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void deleteAll(Channel channel) throws IOException {
      channel.exchangeDelete(Row.PREFIX);
      channel.queueDelete(Row.PREFIX);
      for (int queue = 0; imports && queue < TopologyLoads.IMPORTED_QUEUES; queue++) {
        channel.queueDelete(Row.PREFIX + queue);
      }
    }
  }

  @Override
  public @Nullable Running launch(int nodes, boolean needsHttp)
      throws IOException, InterruptedException {
    if (uris.size() < nodes || (needsHttp && http == null)) {
      return null;
    }
    var target = new Target(uris.subList(0, nodes), http);
    if (start == null) {
      return new Use(target, needsHttp);
    }
    target.requireVacant();
    var use = new Use(target, needsHttp);
    long startNanos = System.nanoTime();
    Process starting = shell(start, Map.of("NODES", "" + nodes, "HTTP", needsHttp ? "yes" : ""));
    target.awaitAccepting(starting, START_TIMEOUT);
    use.startTime = Duration.ofNanos(System.nanoTime() - startNanos);
    await(starting);
    target.awaitAccepting(starting, START_TIMEOUT);
    return use;
  }

  private static Process shell(String command, Map<String, String> variables) throws IOException {
    var shell =
        new ProcessBuilder("sh", "-c", command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    shell.environment().putAll(variables);
    return shell.start();
  }

  private static void await(Process command) throws IOException {
    if (command.onExit().join().exitValue() != 0) {
      throw new IOException("the peer's command ended with " + command.exitValue());
    }
  }
}
