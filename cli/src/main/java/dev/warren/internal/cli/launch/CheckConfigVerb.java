package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.cli.output.Column;
import dev.warren.internal.cli.output.Format;
import dev.warren.internal.cli.output.Output;
import dev.warren.internal.config.ConfigCheck;
import dev.warren.internal.config.Finding;
import dev.warren.internal.config.Finding.Verdict;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Say for each key of a configuration file: applied, ignored or wrong.",
      "Needs no node. Exits with 65 if a node would refuse the file."
    },
    footer = "  warren check_config /etc/rabbitmq/rabbitmq.conf")
public final class CheckConfigVerb implements Verb {
  @Parameters(paramLabel = "FILE", description = "The file. A conf.d folder beside it is read too.")
  private Path file = Path.of("");

  @Option(
      names = {"-q", "--quiet", "-s", "--silent"},
      description = "Leave out the lines that are simply applied.")
  private boolean quiet;

  @Option(
      names = "--formatter",
      paramLabel = "FORMAT",
      description = "table, pretty_table, csv or json.")
  private Format format = Format.TABLE;

  @Override
  public int run(Terminal terminal) {
    List<Finding> findings = ConfigCheck.of(ConfigFile.read(file), terminal.env()).findings();
    List<Finding> shown =
        findings.stream().filter(line -> !quiet || !line.reason().isEmpty()).toList();
    Output output = new Output(terminal, format, quiet, true);
    if (format == Format.TABLE) {
      shown.forEach(finding -> output.line(finding.toString()));
    } else {
      output.table(columns(), shown);
    }
    output.banner(
        "%s applied, %s ignored, %s wrong",
        count(findings, Verdict.APPLIED),
        count(findings, Verdict.IGNORED),
        count(findings, Verdict.WRONG));
    for (Finding finding : findings) {
      if (finding.verdict() == Verdict.WRONG) {
        throw new CliException(
            ExitCode.BAD_DATA, "a node would not start; the first fault is at " + finding);
      }
    }
    return ExitCode.OK;
  }

  private static long count(List<Finding> findings, Verdict verdict) {
    return findings.stream().filter(finding -> finding.verdict() == verdict).count();
  }

  private static List<Column<Finding>> columns() {
    return List.of(
        new Column<>("file", finding -> String.valueOf(finding.origin().file())),
        new Column<>("line", finding -> finding.origin().line()),
        new Column<>("key", Finding::key),
        new Column<>("value", finding -> finding.value().orElse(null)),
        new Column<>("verdict", finding -> finding.verdict().name().toLowerCase(Locale.ROOT)),
        new Column<>("reason", Finding::reason));
  }
}
