package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.cli.output.Format;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.common.UserText;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Stop a local cluster and keep its data.",
    footer = "  warren cluster down --dir /tmp/five")
public final class ClusterDownVerb implements Verb {
  @Option(names = "--dir", paramLabel = "DIR", description = LocalCluster.DIR_HELP)
  private Path dir = Path.of(LocalCluster.DEFAULT_DIR);

  @Option(
      names = {"-q", "--quiet", "-s", "--silent"},
      description = "Print only warnings and errors.")
  private boolean quiet;

  @Override
  public int run(Terminal terminal) throws IOException {
    if (!LocalCluster.isIn(dir)) {
      throw new CliException(
          ExitCode.NO_INPUT,
          "there is no local cluster in " + UserText.quote(dir.toString()),
          "Give --dir the folder that 'warren cluster up' was given.");
    }
    LocalCluster.in(dir).stop(new Output(terminal, Format.TABLE, quiet, false));
    return ExitCode.OK;
  }
}
