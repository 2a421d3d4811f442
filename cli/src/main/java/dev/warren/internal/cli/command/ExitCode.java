package dev.warren.internal.cli.command;

import dev.warren.model.ErrorCode;

/** The exit codes of sysexits.h, which rabbitmqctl uses too. */
public final class ExitCode {
  public static final int OK = 0;
  public static final int USAGE = 64;
  public static final int BAD_DATA = 65;
  public static final int NO_INPUT = 66;
  public static final int NO_USER = 67;
  public static final int UNAVAILABLE = 69;
  public static final int SOFTWARE = 70;
  public static final int IO_ERROR = 74;
  public static final int TIME_OUT = 75;
  public static final int NOT_PERMITTED = 77;
  public static final int BAD_CONFIGURATION = 78;

  private ExitCode() {}

  public static int of(ErrorCode code) {
    return switch (code) {
      case INVALID_ARGUMENT,
          NOT_FOUND,
          ALREADY_EXISTS,
          PRECONDITION_FAILED,
          RESOURCE_LOCKED,
          UNSUPPORTED,
          HISTORY_GONE ->
          BAD_DATA;
      case UNAUTHENTICATED, ACCESS_REFUSED -> NOT_PERMITTED;
      case UNAVAILABLE, LIMIT_REACHED -> UNAVAILABLE;
      case OUTCOME_UNKNOWN -> TIME_OUT;
      case INTERNAL -> SOFTWARE;
    };
  }
}
