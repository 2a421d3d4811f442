package dev.warren.internal.cli.verbs;

import dev.warren.admin.v1.TopologyServiceGrpc;
import dev.warren.internal.cli.client.JsonArgument;
import dev.warren.internal.cli.client.Session;
import dev.warren.internal.cli.client.WriteVerb;
import dev.warren.types.v1.Fields.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What declaring an exchange and declaring a queue share. */
abstract class Declaration extends WriteVerb {
  @Parameters(paramLabel = "NAME", description = "The name to declare.")
  String name = "";

  @Option(
      names = "--transient",
      description = "Not durable. Such a queue ends when its node stops.")
  boolean isTransient;

  @Option(names = "--arguments", paramLabel = "JSON", description = "Its arguments, as an object.")
  private @Nullable String arguments;

  Table arguments() {
    return JsonArgument.table("--arguments", arguments);
  }

  static TopologyServiceGrpc.TopologyServiceBlockingStub topology(Session session) {
    return TopologyServiceGrpc.newBlockingStub(session.channel());
  }
}
