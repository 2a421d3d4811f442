package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Stops nodes' processes. */
final class Processes {
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration KILL_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration REAP_TIMEOUT = Duration.ofSeconds(1);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

  private Processes() {}

  /** Asks them all to stop, kills those that do not, and returns a warning for each of those. */
  static List<String> stop(Map<String, ProcessHandle> byName) {
    Collection<ProcessHandle> processes = byName.values();
    processes.forEach(ProcessHandle::destroy);
    awaitNone(processes, Processes::runs, STOP_TIMEOUT);
    List<String> warnings = new ArrayList<>();
    byName.forEach(
        (name, process) -> {
          if (runs(process)) {
            process.destroyForcibly();
            warnings.add(
                name + " did not stop in " + STOP_TIMEOUT.toSeconds() + " s and was killed");
          }
        });
    awaitNone(processes, Processes::runs, KILL_TIMEOUT);
    if (processes.stream().anyMatch(Processes::runs)) {
      throw new CliException(ExitCode.UNAVAILABLE, "a node's process could not be killed");
    }
    // A process loses its command line a moment before it frees its ports.
    awaitNone(processes, ProcessHandle::isAlive, REAP_TIMEOUT);
    return warnings;
  }

  /** An ended process stays "alive" until it is reaped, which in some containers is never. */
  private static boolean runs(ProcessHandle process) {
    return process.isAlive() && process.info().commandLine().isPresent();
  }

  private static void awaitNone(
      Collection<ProcessHandle> processes, Predicate<ProcessHandle> pending, Duration timeout) {
    Deadline deadline = Deadline.after(timeout);
    while (processes.stream().anyMatch(pending) && !deadline.hasPassed()) {
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    }
  }
}
