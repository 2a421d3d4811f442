package dev.warren.internal.amqp.codec;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** A refusal, with a message for the peer. */
public final class AmqpException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private static final int METHOD_UNDER_WAY = -1;

  private final ReplyCode code;
  private final int methodId;

  /** About the method that is under way. */
  public AmqpException(ReplyCode code, String message) {
    this(code, message, METHOD_UNDER_WAY);
  }

  public static AmqpException ofNoMethod(ReplyCode code, String message) {
    return new AmqpException(code, message, 0);
  }

  /** The class and method that the peer is told of. */
  public int methodId(@Nullable Method underWay) {
    return methodId != METHOD_UNDER_WAY ? methodId : underWay == null ? 0 : underWay.id();
  }

  AmqpException(ReplyCode code, String message, int methodId) {
    super(message, null, false, false);
    this.methodId = methodId;
    this.code = code;
  }

  public ReplyCode code() {
    return code;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }

  /** As RabbitMQ words it, which client libraries match on. */
  public String replyText() {
    return code.name() + " - " + getMessage();
  }

  static AmqpException malformed(String what) {
    return new AmqpException(ReplyCode.FRAME_ERROR, what);
  }
}
