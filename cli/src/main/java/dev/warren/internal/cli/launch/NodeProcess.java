package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.Threads;
import dev.warren.internal.config.Configuration;
import dev.warren.internal.server.Node;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A JVM whose one job is to run a node. */
final class NodeProcess {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
  private static final int OUT_OF_MEMORY_EXIT_CODE = 3; // as -XX:+ExitOnOutOfMemoryError has it

  private NodeProcess() {}

  static int run(@Nullable Path file, Terminal terminal) throws IOException {
    // Ratis needs this later, and it takes a while to make.
    Threads.named("warm-up").newThread(ManagementFactory::getPlatformMBeanServer).start();
    Configuration config =
        file == null ? Configuration.of(Map.of()) : ConfigFile.load(file, terminal);
    Logging logging = Logging.configure(config);
    Logger log = LoggerFactory.getLogger(NodeProcess.class);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          exitIfOutOfMemory(failure, terminal);
          log.error("Thread {} failed", thread.getName(), failure);
        });
    return StopSignal.guard(terminal, stop -> serve(logging, stop));
  }

  private static int serve(Logging logging, StopSignal stop) {
    try (logging;
        Node node = logging.startNode()) {
      CompletableFuture<Void> terminated = node.terminated();
      while (!stop.await(POLL_INTERVAL)) {
        if (terminated.isDone()) {
          rethrow(
              terminated,
              node.ready().isCompletedExceptionally() || !node.ready().isDone()
                  ? "the node could not start: "
                  : "the node stopped itself: ");
          break;
        }
      }
    }
    return ExitCode.OK;
  }

  private static void rethrow(CompletableFuture<Void> ended, String prefix) {
    try {
      Futures.join(ended);
    } catch (RuntimeException e) {
      int code =
          e instanceof WarrenException refusal ? ExitCode.of(refusal.code()) : ExitCode.SOFTWARE;
      throw new CliException(code, prefix + Futures.describe(e));
    }
  }

  /** The JVM's own flag misses direct memory and threads, and a plain class path lacks it. */
  private static void exitIfOutOfMemory(Throwable failure, Terminal terminal) {
    if (failure instanceof OutOfMemoryError) {
      try {
        terminal.err().println("Error: out of memory: " + failure.getMessage());
      } finally {
        Runtime.getRuntime().halt(OUT_OF_MEMORY_EXIT_CODE);
      }
    }
  }
}
