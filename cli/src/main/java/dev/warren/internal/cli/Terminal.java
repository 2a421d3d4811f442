package dev.warren.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import java.io.BufferedWriter;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A command's environment and standard streams. Text is UTF-8, whatever the locale. */
public final class Terminal {
  private final Map<String, String> env;
  private final InputStream in;
  private final OutputStream binaryOut;
  private final PrintWriter out;
  private final PrintWriter err;

  Terminal(Map<String, String> env, InputStream in, OutputStream out, OutputStream err) {
    this.env = env;
    this.in = in;
    this.binaryOut = out;
    this.out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(out, UTF_8)), false);
    this.err = new PrintWriter(new OutputStreamWriter(err, UTF_8), true);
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

  /** Standard error, flushed at each line. */
  public PrintWriter err() {
    return err;
  }

  /** Makes text of several lines safe for a terminal. */
  public static String escapeLines(String text) {
    return text.lines().map(UserText::escape).collect(Collectors.joining("\n"));
  }
}
