package dev.warren.internal.flags;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;

/** A request needs a flag that is not enabled, or a deprecated feature that is denied. */
public final class FeatureOffException extends WarrenException {
  private static final long serialVersionUID = 1;

  FeatureOffException(String message) {
    super(ErrorCode.PRECONDITION_FAILED, message);
  }
}
