package dev.warren.internal.amqp.codec;

import static java.util.Objects.requireNonNull;

/** A refusal, with a message for the peer. */
public final class AmqpException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ReplyCode code;

  public AmqpException(ReplyCode code, String message) {
    super(message, null, false, false);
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
