package dev.warren.internal.cli;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.cli.command.StandardOutput;
import dev.warren.internal.cli.command.Terminal;
import dev.warren.internal.cli.command.Verb;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.model.WarrenException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** The {@code warren} command. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // No option has these types, and picocli would otherwise load their classes on every call.
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    Terminal terminal =
        new Terminal(System.getenv(), System.in, new StandardOutput(), System.err, true);
    System.exit(run(ProcessArguments.decode(args), terminal));
  }

  /** Runs one command line in this JVM and returns its exit code. Text is UTF-8 on every stream. */
  public static int run(
      List<String> args,
      Map<String, String> env,
      InputStream in,
      OutputStream out,
      OutputStream err) {
    return run(args, new Terminal(env, in, out, err, false));
  }

  private static int run(List<String> args, Terminal terminal) {
    int exitCode = reportingErrors(args, terminal);
    if (terminal.out().checkError() && exitCode == ExitCode.OK) {
      if (!terminal.hasLostItsReader()) {
        terminal.err().println("Error: cannot write to standard output");
      }
      exitCode = ExitCode.IO_ERROR;
    }
    terminal.err().flush();
    return exitCode;
  }

  private static int reportingErrors(List<String> args, Terminal terminal) {
    try {
      return dispatch(Invocation.of(args), terminal);
    } catch (CliException e) {
      return fail(terminal, e);
    } catch (WarrenException e) {
      return fail(terminal, new CliException(ExitCode.of(e.code()), e.getMessage()));
    } catch (IOException | UncheckedIOException e) {
      return fail(terminal, new CliException(ExitCode.IO_ERROR, Futures.describe(e)));
    } catch (RuntimeException bug) {
      if (terminal.env("WARREN_DEBUG") != null) {
        bug.printStackTrace(terminal.err());
      }
      return fail(
          terminal,
          new CliException(
              ExitCode.SOFTWARE,
              "a fault in warren itself: " + UserText.escape(bug.toString()),
              "Set WARREN_DEBUG=1 to see where."));
    }
  }

  private static int dispatch(Invocation invocation, Terminal terminal) throws IOException {
    CommandLine command = Verbs.commandLine(invocation.verb());
    Verb verb = command.getCommand();
    try {
      command.parseArgs(invocation.arguments().toArray(new String[0]));
    } catch (ParameterException e) {
      throw UsageErrors.of(e, invocation.verb(), verb.takesSecret());
    }
    if (command.isUsageHelpRequested()) {
      HelpVerb.describe(command, terminal);
      return ExitCode.OK;
    }
    return verb.run(terminal);
  }

  private static int fail(Terminal terminal, CliException failure) {
    terminal.out().flush();
    terminal.err().println("Error: " + Terminal.escapeLines(failure.getMessage()));
    if (!failure.hint().isEmpty()) {
      terminal.err().println(Terminal.escapeLines(failure.hint()));
    }
    return failure.exitCode();
  }
}
