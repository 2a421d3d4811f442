package dev.warren.internal.cli.client;

import dev.warren.admin.v1.Effect;
import dev.warren.admin.v1.WriteResult;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.HostPort;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One run of a client verb: its output, and its connection, which is opened on first use. */
public final class Session implements AutoCloseable {
  private final Terminal terminal;
  private final SharedOptions options;
  private final @Nullable Duration timeout;
  private final Output output;
  private final HostPort address;
  private final Credentials credentials;
  private @Nullable Transport transport;
  private @Nullable String authorization;
  private @Nullable String requestId;
  private boolean vhostUsed;

  Session(Terminal terminal, SharedOptions options, @Nullable Duration timeout) {
    this.terminal = terminal;
    this.options = options;
    this.timeout = timeout;
    this.output = options.output(terminal);
    this.address = options.address(terminal);
    this.credentials = new Credentials(options, terminal);
  }

  public Terminal terminal() {
    return terminal;
  }

  public Output output() {
    return output;
  }

  public HostPort address() {
    return address;
  }

  public String vhost() {
    return givenVhost().orElse("/");
  }

  public Optional<String> givenVhost() {
    vhostUsed = true;
    return Optional.ofNullable(options.vhost);
  }

  /** A channel whose calls carry credentials and a deadline. */
  public Channel channel() {
    if (authorization == null) {
      authorization = credentials.authorization(transport());
    }
    return transport().channel(authorization);
  }

  public Channel anonymousChannel() {
    return transport().channel(null);
  }

  /** Prints what a successful write has to say. */
  public void done(WriteResult result) {
    output.warnings(result.getWarningsList());
    if (output.isJson()) {
      String effect = Output.word(result.getEffect());
      output.json(
          Json.object(
              "node", address, "result", "ok", "effect", effect, "index", result.getIndex()));
    }
  }

  /** Likewise, with a warning if the write found nothing to do. */
  public void done(WriteResult result, String ifUnchanged) {
    boolean unchanged = result.getEffect() == Effect.EFFECT_UNCHANGED;
    done(unchanged ? result.toBuilder().addWarnings(ifUnchanged).build() : result);
  }

  /**
   * From here on, a call that is cut short may have taken effect, and no id makes it safe to
   * repeat.
   */
  public void startUnrepeatableWrite() {
    requestId = "";
  }

  String startWrite(String id) {
    requestId = id;
    return id;
  }

  /** A failed call as a message and an exit code. */
  public CliException explain(StatusRuntimeException failure) {
    boolean mayHaveWritten = transport != null && transport.hasSentCredentials();
    CliException explained =
        CallFailures.explain(failure, address, mayHaveWritten ? requestId : null);
    return credentials
        .hintOnRefusal()
        .filter(hint -> explained.exitCode() == ExitCode.NOT_PERMITTED)
        .map(hint -> new CliException(explained.exitCode(), explained.getMessage(), hint))
        .orElse(explained);
  }

  /** Says what was amiss with a run that succeeded. */
  void warnAfterSuccess() {
    output.warnings(credentials.warning().stream().toList());
    if (options.vhost != null && !vhostUsed) {
      output.warnings(List.of("-p has no effect on this command"));
    }
  }

  private Transport transport() {
    if (transport == null) {
      if (terminal.isWholeProcess()) {
        Transport.silenceLibraries();
      }
      transport = new Transport(address, timeout, options.tls(terminal));
    }
    return transport;
  }

  @Override
  public void close() {
    if (transport != null) {
      transport.close();
    }
  }
}
