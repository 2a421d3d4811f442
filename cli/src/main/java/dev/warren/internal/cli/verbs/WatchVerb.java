package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.Change;
import dev.warren.admin.v1.WatchRequest;
import dev.warren.admin.v1.WatchResponse;
import dev.warren.admin.v1.WatchServiceGrpc;
import dev.warren.internal.cli.client.CallFailures;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.cli.output.Output;
import dev.warren.model.ErrorCode;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Iterator;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Stream changes to the cluster's metadata, one a line.",
      "Each line starts with the index of its log entry, which one write's changes share. It runs"
          + " until it is interrupted, or for --timeout seconds."
    },
    footer = {"  warren watch", "  warren watch -p shop --from 1200 --formatter json"})
public final class WatchVerb extends ClientVerb {
  @Option(
      names = "--from",
      paramLabel = "INDEX",
      description = "Start with the changes after this index. Default: now")
  private @Nullable Long from;

  @Override
  protected @Nullable Duration defaultTimeout() {
    return null;
  }

  @Override
  protected void call(Session session) {
    if (from != null && from < 0) {
      throw new CliException(ExitCode.USAGE, "--from takes a log index, which is 0 or more");
    }
    WatchRequest.Builder request = WatchRequest.newBuilder();
    Optional.ofNullable(from).ifPresent(request::setAfterIndex);
    session.givenVhost().ifPresent(request::setVhost);
    Iterator<WatchResponse> responses =
        WatchServiceGrpc.newBlockingStub(session.channel()).watch(request.build());
    long whole = responses.next().getIndex();
    Output output = session.output();
    output.progress("Watching changes after index " + whole + " ...");
    try {
      while (output.flush() && responses.hasNext()) {
        WatchResponse response = responses.next();
        print(response, output);
        whole = response.getEndsEntry() ? response.getIndex() : whole;
      }
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.DEADLINE_EXCEEDED) {
        CliException failure = session.explain(e);
        throw CallFailures.codeOf(e) == ErrorCode.HISTORY_GONE
            ? failure
            : new CliException(
                failure.exitCode(),
                failure.getMessage(),
                "Resume on any node with --from " + whole);
      }
    }
  }

  private static void print(WatchResponse response, Output output) {
    for (Change change : response.getChangesList()) {
      output.record(
          Json.object(
              "index", response.getIndex(),
              "effect", Output.word(change.getEffect()),
              "kind", change.getSubjectCase().name().toLowerCase(Locale.ROOT),
              "actor", change.getActor(),
              "item", ChangeFields.of(change)));
    }
  }
}
