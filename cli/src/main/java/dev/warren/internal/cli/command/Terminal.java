package dev.warren.internal.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import java.io.BufferedWriter;
import java.io.Console;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A command's environment and standard streams. Text is UTF-8, whatever the locale. */
public final class Terminal {
  private final Map<String, String> env;
  private final InputStream in;
  private final OutputStream binaryOut;
  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean wholeProcess;

  public Terminal(
      Map<String, String> env,
      InputStream in,
      OutputStream out,
      OutputStream err,
      boolean wholeProcess) {
    this.wholeProcess = wholeProcess;
    this.env = env;
    this.in = in;
    this.binaryOut = out;
    this.out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(out, UTF_8)), false);
    this.err = new PrintWriter(new OutputStreamWriter(err, UTF_8), true);
  }

  /** Whether the JVM runs nothing but this command, which may then change global settings. */
  public boolean isWholeProcess() {
    return wholeProcess;
  }

  public Map<String, String> env() {
    return env;
  }

  /** A variable's value, or null if it is unset or empty. */
  public @Nullable String env(String name) {
    String value = env.get(name);
    return value == null || value.isEmpty() ? null : value;
  }

  public InputStream in() {
    return in;
  }

  /** Standard output. It is buffered: a verb that goes on running flushes it. */
  public PrintWriter out() {
    return out;
  }

  /** Standard output, for bytes. */
  public OutputStream binaryOut() {
    out.flush();
    return binaryOut;
  }

  /** Whether standard output is a pipe whose reader has had enough, as {@code head} does. */
  public boolean hasLostItsReader() {
    return binaryOut instanceof StandardOutput standard && standard.isBrokenPipe();
  }

  /** Standard error, flushed at each line. */
  public PrintWriter err() {
    return err;
  }

  /** Asks for a secret without showing it. Empty unless a person is at the keyboard. */
  @SuppressWarnings("SystemConsoleNull") // Where a console always exists, it reads standard input.
  public Optional<String> promptForSecret(String prompt) {
    Console console = wholeProcess ? System.console() : null;
    if (console == null) {
      return Optional.empty();
    }
    out.flush();
    return Optional.ofNullable(console.readPassword("%s: ", prompt)).map(String::new);
  }

  /** Makes text of several lines safe for a terminal. */
  public static String escapeLines(String text) {
    return text.lines().map(UserText::escape).collect(Collectors.joining("\n"));
  }
}
