package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Start a cluster on this host, one process a node.",
      "Run again on the same folder, it starts the nodes that are down, with their data."
    },
    footer = {
      "  warren cluster up",
      "  warren cluster up --nodes 5 --dir /tmp/five --port-offset 100 --detach"
    })
public final class ClusterUpVerb implements Verb {
  @Option(
      names = "--nodes",
      paramLabel = "N",
      description = "How many nodes, up to 9. A new cluster has 3.")
  private @Nullable Integer nodes;

  @Option(names = "--dir", paramLabel = "DIR", description = LocalCluster.DIR_HELP)
  private Path dir = Path.of(LocalCluster.DEFAULT_DIR);

  @Option(names = "--port-offset", paramLabel = "K", description = "Added to every port.")
  private @Nullable Integer portOffset;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "Settings for every node, in place of those of an earlier FILE.")
  private @Nullable Path file;

  @Option(
      names = {"-d", "--detach"},
      description = "Return once every node serves, and leave them running.")
  private boolean detach;

  @Option(
      names = {"-t", "--timeout"},
      paramLabel = "SECONDS",
      description = "How long to wait for the nodes to serve. 120 by default.")
  private int timeoutSeconds = 120;

  @Option(
      names = {"-q", "--quiet", "-s", "--silent"},
      description = "Print only warnings and errors.")
  private boolean quiet;

  @Override
  public int run(Terminal terminal) throws IOException {
    if (timeoutSeconds < 1) {
      throw new CliException(ExitCode.USAGE, "--timeout must be at least 1");
    }
    ClusterUp.Request request =
        new ClusterUp.Request(
            dir, nodes, portOffset, file, detach, Duration.ofSeconds(timeoutSeconds), quiet);
    return StopSignal.guard(terminal, stop -> new ClusterUp(request, terminal, stop).run());
  }
}
