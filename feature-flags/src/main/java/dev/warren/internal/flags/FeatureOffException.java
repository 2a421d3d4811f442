package dev.warren.internal.flags;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;

/** A request needs a flag that is not enabled, or a deprecated feature that is denied. */
public final class FeatureOffException extends WarrenException {
  private static final long serialVersionUID = 1;

  private final boolean denial;

  FeatureOffException(String message) {
    this(message, false);
  }

  private FeatureOffException(String message, boolean denial) {
    super(ErrorCode.PRECONDITION_FAILED, message);
    this.denial = denial;
  }

  static FeatureOffException denial(String message) {
    return new FeatureOffException(message, true);
  }

  /** Whether it is about a deprecated feature. */
  public boolean isDenial() {
    return denial;
  }
}
