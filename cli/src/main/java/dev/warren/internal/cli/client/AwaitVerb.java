package dev.warren.internal.cli.client;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A verb that asks a node again and again, even one that is not listening yet, until --timeout. */
public abstract class AwaitVerb implements Verb {
  private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(5);
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(5);
  private static final long INTERVAL_MILLIS = 200;

  @Mixin private SharedOptions options = new SharedOptions();

  /** What is still missing, or null if the wait is over. */
  protected abstract @Nullable String missing(Session session);

  @Override
  public final int run(Terminal terminal) {
    Duration timeout = options.timeout(DEFAULT_TIMEOUT);
    Deadline deadline = Deadline.after(timeout == null ? Duration.ofDays(365) : timeout);
    for (String missing = ask(terminal); missing != null; missing = ask(terminal)) {
      if (deadline.hasPassed()) {
        throw new CliException(ExitCode.TIME_OUT, "timed out: " + missing);
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(INTERVAL_MILLIS));
    }
    return ExitCode.OK;
  }

  // A new session each time, since a node writes a new token when it starts.
  private @Nullable String ask(Terminal terminal) {
    try (Session session = new Session(terminal, options, CALL_TIMEOUT)) {
      try {
        return missing(session);
      } catch (StatusRuntimeException e) {
        Status.Code code = e.getStatus().getCode();
        if (code != Status.Code.UNAVAILABLE && code != Status.Code.DEADLINE_EXCEEDED) {
          throw session.explain(e);
        }
        return Futures.describe(session.explain(e));
      }
    }
  }
}
