package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Run one node in the foreground.",
      "Without a file it is a cluster of one, on loopback, with its data in ./warren-data.",
      "Ctrl-C or SIGTERM stops it."
    },
    footer = {"  warren server", "  warren server --config /etc/rabbitmq/rabbitmq.conf"})
public final class ServerVerb implements Verb {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "Settings in the format of rabbitmq.conf.")
  private @Nullable Path file;

  @Override
  public int run(Terminal terminal) throws IOException {
    return NodeProcess.run(file, terminal);
  }
}
