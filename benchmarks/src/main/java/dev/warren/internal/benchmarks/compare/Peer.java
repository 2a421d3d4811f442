package dev.warren.internal.benchmarks.compare;

import dev.warren.internal.benchmarks.harness.Launcher;
import dev.warren.internal.benchmarks.harness.Loops;
import dev.warren.internal.benchmarks.harness.Target;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The broker that Warren is compared with. A shell command may start it afresh for each
 * measurement.
 */
record Peer(List<String> uris, @Nullable URI http, @Nullable String start, @Nullable String stop)
    implements Launcher {
  private static final Duration START_TIMEOUT = Duration.ofMinutes(5);

  private record Started(
      Target target, @Nullable Duration startTime, @Nullable String stop, boolean imports)
      implements Running {
    @Override
    public void close() throws IOException {
      if (stop != null) {
        await(shell(stop, Map.of()));
      } else {
        Loops.run(
            target,
            1,
            1,
            (channel, once) -> {
              channel.exchangeDelete(Row.PREFIX);
              channel.queueDelete(Row.PREFIX);
              for (int queue = 0; imports && queue < TopologyLoads.IMPORTED_QUEUES; queue++) {
                channel.queueDelete(Row.PREFIX + queue);
              }
            });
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
      return new Started(target, null, null, needsHttp);
    }
    long startNanos = System.nanoTime();
    Process starting = shell(start, Map.of("NODES", "" + nodes, "HTTP", needsHttp ? "yes" : ""));
    target.awaitAccepting(START_TIMEOUT);
    Duration startTime = Duration.ofNanos(System.nanoTime() - startNanos);
    await(starting);
    target.awaitAccepting(START_TIMEOUT);
    return new Started(target, startTime, stop, needsHttp);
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
