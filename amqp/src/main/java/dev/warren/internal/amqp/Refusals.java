package dev.warren.internal.amqp;

import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.ReplyCode;
import dev.warren.internal.common.Futures;
import dev.warren.internal.flags.FeatureOffException;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns any failure into what the peer is told. */
final class Refusals {
  private static final Logger LOG = LoggerFactory.getLogger(Refusals.class);

  private Refusals() {}

  static AmqpException of(Throwable failure) {
    Throwable cause = Futures.cause(failure);
    if (cause instanceof AmqpException refusal) {
      return refusal;
    }
    if (cause instanceof FeatureOffException off && off.isDenial()) {
      return new AmqpException(ReplyCode.INTERNAL_ERROR, off.getMessage());
    }
    if (cause instanceof WarrenException refusal) {
      return new AmqpException(codeFor(refusal.code()), refusal.getMessage());
    }
    LOG.error("An AMQP request failed", cause);
    return new AmqpException(ReplyCode.INTERNAL_ERROR, "a fault in the node; see its log");
  }

  private static ReplyCode codeFor(ErrorCode code) {
    return switch (code) {
      case NOT_FOUND -> ReplyCode.NOT_FOUND;
      case RESOURCE_LOCKED -> ReplyCode.RESOURCE_LOCKED;
      case UNAUTHENTICATED, ACCESS_REFUSED -> ReplyCode.ACCESS_REFUSED;
      case INVALID_ARGUMENT, ALREADY_EXISTS, PRECONDITION_FAILED, UNSUPPORTED, LIMIT_REACHED ->
          ReplyCode.PRECONDITION_FAILED;
      // These close the connection, so that the client tries another node.
      case UNAVAILABLE, OUTCOME_UNKNOWN, HISTORY_GONE, INTERNAL -> ReplyCode.INTERNAL_ERROR;
    };
  }
}
