package dev.warren.internal.cli.command;

import static java.util.Objects.requireNonNull;

/** Ends a command with a message for the user and an exit code. */
public final class CliException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exitCode;
  private final String hint;

  public CliException(int exitCode, String message) {
    this(exitCode, message, "");
  }

  /** Takes a hint too: a second line that says what to try. */
  public CliException(int exitCode, String message, String hint) {
    super(message);
    this.exitCode = exitCode;
    this.hint = hint;
  }

  public int exitCode() {
    return exitCode;
  }

  public String hint() {
    return hint;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
