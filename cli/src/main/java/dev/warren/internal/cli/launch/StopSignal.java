package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.common.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Turns Ctrl-C and SIGTERM into a request that the work sees, so that it stops in its own order and
 * the process ends with the work's exit code rather than the signal's.
 */
final class StopSignal {
  private static final Duration STOP_TIMEOUT = Duration.ofMinutes(1);

  /** Work that runs until it is asked to stop. */
  interface Work {
    int run(StopSignal stop) throws IOException;
  }

  private final CountDownLatch requested = new CountDownLatch(1);
  private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();

  private StopSignal() {}

  static int guard(Terminal terminal, Work work) throws IOException {
    StopSignal signal = new StopSignal();
    Thread hook = new Thread(() -> signal.onShutdown(terminal), "warren-stop");
    Runtime.getRuntime().addShutdownHook(hook);
    int code = ExitCode.SOFTWARE;
    try {
      code = work.run(signal);
    } catch (IOException | RuntimeException e) {
      if (!signal.isRequested()) {
        throw e;
      }
      // The hook ends the process before a caller could report this.
      terminal.err().println("Error: " + Terminal.escapeLines(Futures.describe(e)));
    } finally {
      terminal.out().flush();
      signal.exitCode.complete(code);
      remove(hook);
    }
    return code;
  }

  private static void remove(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException running) {
      // The hook has the exit code and is about to use it.
    }
  }

  private void onShutdown(Terminal terminal) {
    requested.countDown();
    int code =
        exitCode
            .completeOnTimeout(ExitCode.TIME_OUT, STOP_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
            .join();
    if (code == ExitCode.TIME_OUT) {
      terminal.err().println("Error: could not stop cleanly in " + STOP_TIMEOUT.toSeconds() + " s");
    }
    Runtime.getRuntime().halt(code);
  }

  boolean isRequested() {
    return requested.getCount() == 0;
  }

  /** Waits at most so long, and says whether to stop. An interrupt counts as the request. */
  boolean await(Duration most) {
    try {
      return requested.await(most.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      requested.countDown();
      return true;
    }
  }
}
