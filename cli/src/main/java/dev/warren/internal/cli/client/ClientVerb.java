package dev.warren.internal.cli.client;

import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A verb that is a client of the admin API. */
public abstract class ClientVerb implements Verb {
  @Mixin private SharedOptions options = new SharedOptions();

  protected abstract void call(Session session) throws IOException;

  /** How long each call may take unless {@code --timeout} says otherwise; null for ever. */
  protected @Nullable Duration defaultTimeout() {
    return Duration.ofSeconds(15);
  }

  @Override
  public final int run(Terminal terminal) throws IOException {
    try (Session session = new Session(terminal, options, options.timeout(defaultTimeout()))) {
      try {
        call(session);
      } catch (StatusRuntimeException e) {
        throw session.explain(e);
      }
      session.warnAfterSuccess();
    }
    return ExitCode.OK;
  }
}
