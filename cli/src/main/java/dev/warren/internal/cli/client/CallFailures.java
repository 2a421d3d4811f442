package dev.warren.internal.cli.client;

import dev.warren.internal.adminapi.AdminHeaders;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.model.ErrorCode;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Says what a failed call means for the user, and above all whether anything may have changed. */
public final class CallFailures {
  private CallFailures() {}

  /** The node's own reason, or null if the failure did not come from a node. */
  public static @Nullable ErrorCode codeOf(StatusRuntimeException failure) {
    Metadata trailers = failure.getTrailers();
    String name = trailers == null ? null : trailers.get(AdminHeaders.ERROR_CODE);
    if (name == null) {
      return null;
    }
    return Stream.of(ErrorCode.values())
        .filter(code -> code.name().equals(name))
        .findFirst()
        .orElse(ErrorCode.INTERNAL);
  }

  public static String messageOf(StatusRuntimeException failure) {
    Status status = failure.getStatus();
    Throwable cause = status.getCause();
    if (cause != null) {
      return Futures.describe(cause);
    }
    return Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
  }

  /** Takes the id of the write that was sent, if one was. */
  static CliException explain(
      StatusRuntimeException failure, HostPort node, @Nullable String requestId) {
    ErrorCode code = codeOf(failure);
    String message = messageOf(failure);
    if (code != null) {
      return new CliException(ExitCode.of(code), message, hint(code, requestId));
    }
    Status.Code status = failure.getStatus().getCode();
    if (status == Status.Code.UNIMPLEMENTED) {
      return new CliException(
          ExitCode.UNAVAILABLE,
          "the server at " + node + " does not offer this operation",
          "It is an older version of Warren, or another program.");
    }
    if (status == Status.Code.RESOURCE_EXHAUSTED) {
      return new CliException(ExitCode.BAD_DATA, message);
    }
    Throwable cause = failure.getStatus().getCause();
    if (cause instanceof SSLException
        || (cause != null && cause.getCause() instanceof SSLException)) {
      return new CliException(
          ExitCode.UNAVAILABLE,
          "TLS with "
              + node
              + " failed: "
              + (message.contains("not an SSL")
                  ? "that port has no TLS"
                  : message.replaceAll("(\\w+\\.)+\\w+Exception: ", "")),
          "--tls-cacert names the node's authority, and --tls-cert a certificate if it asks for one.");
    }
    boolean late = status == Status.Code.DEADLINE_EXCEEDED;
    String problem =
        late ? "no answer from " + node + " in time" : "no answer from " + node + ": " + message;
    if (requestId != null) {
      return new CliException(
          ExitCode.TIME_OUT, problem + "; the change may still take effect", retry(requestId));
    }
    return new CliException(
        late ? ExitCode.TIME_OUT : ExitCode.UNAVAILABLE,
        problem,
        late
            ? "Allow longer with --timeout, or ask another node with -n."
            : "Is a node running with its admin API there? Name another with -n HOST:PORT; add --tls if it has TLS.");
  }

  private static String hint(ErrorCode code, @Nullable String requestId) {
    if (code == ErrorCode.UNAUTHENTICATED) {
      return "Give --username and --password, or run on the node's host as the node's user.";
    }
    return code == ErrorCode.OUTCOME_UNKNOWN && requestId != null ? retry(requestId) : "";
  }

  private static String retry(String requestId) {
    return requestId.isEmpty() ? "" : "To repeat it safely, add --request-id " + requestId;
  }
}
