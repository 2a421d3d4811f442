package dev.warren.internal.cli.launch;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.common.UserText;
import dev.warren.internal.config.ConfSource;
import dev.warren.internal.config.ConfigCheck;
import dev.warren.internal.config.Configuration;
import dev.warren.model.WarrenException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the configuration file that a command line names. */
final class ConfigFile {
  private ConfigFile() {}

  static ConfSource read(Path file) {
    if (Files.notExists(file)) {
      throw new CliException(
          ExitCode.NO_INPUT, UserText.quote(file.toString()) + " does not exist");
    }
    return ConfSource.read(file);
  }

  static Configuration load(Path file, Terminal terminal) {
    return accept(ConfigCheck.of(read(file), terminal.env()));
  }

  static Configuration accept(ConfigCheck check) {
    try {
      return check.configuration();
    } catch (WarrenException wrong) {
      throw new CliException(ExitCode.BAD_CONFIGURATION, wrong.getMessage());
    }
  }
}
