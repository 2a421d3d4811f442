package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.SetLogLevelRequest;
import dev.warren.admin.v1.SetLogLevelResponse;
import dev.warren.internal.cli.client.ClientVerb;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.output.Json;
import dev.warren.internal.common.LogLevel;
import dev.warren.internal.common.UserText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Works without a majority. */
@Command(
    description = "Set the level of every output of this node's log, until it restarts.",
    footer = "  warren set_log_level debug")
public final class SetLogLevelVerb extends ClientVerb {
  @Parameters(paramLabel = "LEVEL", description = "One of " + LogLevel.CHOICES + ".")
  private String level = "";

  @Override
  protected void call(Session session) {
    if (LogLevel.named(level).isEmpty()) {
      throw new CliException(ExitCode.USAGE, UserText.quote(level) + " is not " + LogLevel.CHOICES);
    }
    session.startUnrepeatableWrite();
    SetLogLevelResponse set =
        NodeVerbs.node(session)
            .setLogLevel(SetLogLevelRequest.newBuilder().setLevel(level).build());
    session
        .output()
        .banner("The log level on %s is %s, until it restarts", set.getNode(), set.getLevel());
    if (session.output().isJson()) {
      session
          .output()
          .json(Json.object("result", "ok", "node", set.getNode(), "level", set.getLevel()));
    }
  }
}
