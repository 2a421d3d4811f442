package dev.warren.internal.cli.verbs;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.UserText;
import java.time.Duration;
import picocli.CommandLine.Option;

/** What importing and exporting share. */
final class DefinitionsFormat {
  static final Duration TIMEOUT = Duration.ofMinutes(10);

  @Option(names = "--format", paramLabel = "FORMAT", description = "Only json.")
  private String format = "json";

  void requireJson() {
    if (!format.equalsIgnoreCase("json")) {
      throw new CliException(
          ExitCode.USAGE, "definitions can only be json, not " + UserText.quote(format));
    }
  }
}
