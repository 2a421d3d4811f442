package dev.warren.internal.cli.verbs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A password from the command line, or else from the keyboard or standard input. */
final class PasswordArgument {
  private static final int LINE_BYTES_MAX = 64 << 10;

  private PasswordArgument() {}

  static String orAsk(@Nullable String given, Terminal terminal) throws IOException {
    if (given != null) {
      return given;
    }
    Optional<String> typed = terminal.promptForSecret("Password");
    String password = typed.isPresent() ? typed.get() : firstLine(terminal.in());
    if (password.isEmpty()) {
      throw new CliException(
          ExitCode.BAD_DATA, "no password was given, as an argument or on standard input");
    }
    return password;
  }

  private static String firstLine(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
      if (line.size() == LINE_BYTES_MAX) {
        throw new CliException(
            ExitCode.BAD_DATA, "the password is longer than " + LINE_BYTES_MAX + " bytes");
      }
      line.write(next);
    }
    String text = line.toString(UTF_8);
    return text.endsWith("\r") ? text.substring(0, text.length() - 1) : text;
  }
}
