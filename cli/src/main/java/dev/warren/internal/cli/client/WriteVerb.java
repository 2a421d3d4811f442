package dev.warren.internal.cli.client;

import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A verb that changes something. */
public abstract class WriteVerb extends ClientVerb {
  @Option(
      names = "--request-id",
      paramLabel = "ID",
      order = 50,
      description = "Repeating a write with its id does nothing. Default: a random one.")
  private @Nullable String requestId;

  /** The id to send. From here on, a call that is cut short may have taken effect. */
  protected final String requestId(Session session) {
    return session.startWrite(requestId != null ? requestId : UUID.randomUUID().toString());
  }
}
