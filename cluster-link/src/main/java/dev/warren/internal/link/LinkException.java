package dev.warren.internal.link;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;

/**
 * A request got no answer: {@code UNAVAILABLE} if it never left this node, else {@code
 * OUTCOME_UNKNOWN}.
 */
public final class LinkException extends WarrenException {
  private static final long serialVersionUID = 1;

  private LinkException(ErrorCode code, String message) {
    super(code, message);
  }

  static LinkException notSent(String message) {
    return new LinkException(ErrorCode.UNAVAILABLE, message);
  }

  static LinkException unanswered(String message) {
    return new LinkException(ErrorCode.OUTCOME_UNKNOWN, message);
  }
}
