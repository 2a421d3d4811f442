package dev.warren.internal.amqp.codec;

import dev.warren.internal.common.UserText;
import dev.warren.internal.queues.store.PackedMessage;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * What one pass over a published message's properties finds. After it, decoding them cannot fail.
 *
 * @param fault why the message must be refused, though its properties are well formed
 */
public record CheckedProperties(
    PackedMessage.Traits traits,
    @Nullable String userId,
    @Nullable String replyTo,
    @Nullable String fault) {
  /** Ten years, as in RabbitMQ. */
  private static final long TTL_MILLIS_MAX = 315_360_000_000L;

  private static final int PERSISTENT = 2;

  /** Reads to the end of the properties. */
  public static CheckedProperties read(ByteBuf in) {
    boolean persistent = false;
    int priority = 0;
    String expiration = null;
    String userId = null;
    String replyTo = null;
    for (int flags = Property.readFlags(in); flags != 0; ) {
      Property property = Property.firstIn(flags);
      flags &= ~property.flag;
      switch (property) {
        case HEADERS -> Tables.check(in);
        case DELIVERY_MODE -> persistent = in.readByte() == PERSISTENT;
        case PRIORITY -> priority = in.readUnsignedByte();
        case EXPIRATION -> expiration = Strings.readShort(in);
        case USER_ID -> userId = Strings.readShort(in);
        case REPLY_TO -> replyTo = Strings.readShort(in);
        default -> property.skip(in);
      }
    }
    String fault = expiration == null ? null : faultIn(expiration);
    long ttl =
        expiration == null || fault != null ? PackedMessage.NO_TTL : Long.parseLong(expiration);
    return new CheckedProperties(
        new PackedMessage.Traits(persistent, priority, ttl), userId, replyTo, fault);
  }

  private static @Nullable String faultIn(String expiration) {
    String why;
    try {
      long millis = Long.parseLong(expiration);
      if (millis >= 0 && millis <= TTL_MILLIS_MAX) {
        return null;
      }
      why = millis < 0 ? "it is negative" : "it is more than ten years";
    } catch (NumberFormatException e) {
      why = "it is not a whole number of milliseconds";
    }
    return "invalid expiration " + UserText.quote(expiration) + ": " + why;
  }
}
