package dev.warren.internal.amqp.codec;

/** A frame is its type (1), channel (2), payload length (4), the payload, and an end mark (1). */
public final class Frame {
  public static final int METHOD = 1;
  public static final int HEADER = 2;
  public static final int BODY = 3;
  public static final int HEARTBEAT = 8;
  public static final int END = 0xCE;
  public static final int HEAD_BYTES = 7;
  public static final int OVERHEAD_BYTES = HEAD_BYTES + 1;

  /** The least that a peer may set its limit to. */
  public static final int LIMIT_MIN = 4096;

  /** "AMQP", 0, and the version. */
  public static final long PROTOCOL_HEADER = 0x414D5150_00000901L;

  /** Version 0-9, which RabbitMQ also takes for 0-9-1. */
  static final long OLDER_PROTOCOL_HEADER = 0x414D5150_01010009L;

  private Frame() {}
}
