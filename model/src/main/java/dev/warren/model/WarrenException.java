package dev.warren.model;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** A refusal whose message is fit to show to the user as it is. */
public class WarrenException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ErrorCode code;

  public WarrenException(ErrorCode code, String message) {
    this(code, message, null);
  }

  public WarrenException(ErrorCode code, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
