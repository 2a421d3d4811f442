package dev.warren.internal.cli.command;

import java.io.IOException;

/**
 * One thing that {@code warren} does. An implementation has picocli's annotations and a constructor
 * without arguments, and is listed in {@code Verbs}. The first line of its description is its
 * summary in {@code warren help}, and its footer holds examples. It gets {@code --help} for free.
 */
public interface Verb {
  /**
   * Does the work and returns an {@link ExitCode}. To fail with a message, throw {@link
   * CliException} or {@link WarrenException}.
   */
  int run(Terminal terminal) throws IOException;

  /** Whether an argument may be a password, which a usage error must then not repeat. */
  default boolean takesSecret() {
    return false;
  }
}
