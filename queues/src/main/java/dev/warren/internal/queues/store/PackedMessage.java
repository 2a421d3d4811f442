package dev.warren.internal.queues.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A message as one array, which is what logs store and links carry. Immutable. Its properties stay
 * in the encoding of the protocol that brought them.
 *
 * <p>The layout: format (1), flags (1), priority (1), time to live (8), exchange and routing key
 * (each a length byte and UTF-8), the properties' length (4), the properties, the body.
 */
public final class PackedMessage {
  public static final long NO_TTL = -1;

  /** Where the exchange's length byte is. */
  public static final int ADDRESS_START = 11;

  /** This layout, with the properties of AMQP 0-9-1. */
  private static final byte FORMAT = 1;

  private static final int PERSISTENT = 1;

  private static final int NAME_BYTES_MAX = 255;

  private final byte[] bytes;
  private final int addressEnd;
  private final int bodyStart;

  // Guarded by the store, which keeps one copy for all the queues that get this object.
  private long lastLocation = Entry.NOT_STORED;

  /** What queues need to know of the properties. */
  public record Traits(boolean persistent, int priority, long ttlMillis) {}

  /** What the broker notes of a message, in its flags. */
  public enum Mark {
    /** Its history of deaths was written by the broker. */
    DEAD_LETTERED(2),
    /** A queue has given it a routing key in place of all that it had. */
    REKEYED(4),
    /** It has routing keys that consumers must not see. */
    BLIND_COPIES(8);

    private final int flag;

    Mark(int flag) {
      this.flag = flag;
    }
  }

  /** Takes the array over. */
  public PackedMessage(byte[] bytes) {
    if (bytes.length < ADDRESS_START + 6 || bytes[0] != FORMAT) {
      throw new IllegalArgumentException("a message is in an unknown format");
    }
    this.bytes = bytes;
    addressEnd = keyAt() + 1 + Byte.toUnsignedInt(bytes[keyAt()]);
    bodyStart = propertiesStart() + ByteBuffer.wrap(bytes).getInt(addressEnd);
    Objects.checkFromToIndex(propertiesStart(), bodyStart, bytes.length);
  }

  public static PackedMessage of(
      String exchange, String routingKey, Traits traits, ByteBuffer properties, ByteBuffer body) {
    return of(address(exchange, routingKey.getBytes(UTF_8)), traits, properties, body);
  }

  private static PackedMessage of(
      byte[] address, Traits traits, ByteBuffer properties, ByteBuffer body) {
    return new PackedMessage(
        begin(address, traits, properties, body.remaining()).put(body).array());
  }

  /**
   * All but the body, for which the buffer has just that much room.
   *
   * @param address the exchange and the routing key, as the layout has them
   */
  public static ByteBuffer begin(
      byte[] address, Traits traits, ByteBuffer properties, int bodyRoom) {
    return ByteBuffer.allocate(
            ADDRESS_START + address.length + Integer.BYTES + properties.remaining() + bodyRoom)
        .put(FORMAT)
        .put((byte) (traits.persistent() ? PERSISTENT : 0))
        .put((byte) traits.priority())
        .putLong(traits.ttlMillis())
        .put(address)
        .putInt(properties.remaining())
        .put(properties);
  }

  private static byte[] address(String exchange, byte[] key) {
    byte[] name = exchange.getBytes(UTF_8);
    if (name.length > NAME_BYTES_MAX || key.length > NAME_BYTES_MAX) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "an exchange's name or a routing key is longer than " + NAME_BYTES_MAX + " bytes");
    }
    return ByteBuffer.allocate(name.length + key.length + 2)
        .put((byte) name.length)
        .put(name)
        .put((byte) key.length)
        .put(key)
        .array();
  }

  public PackedMessage withProperties(ByteBuffer properties) {
    return of(
            Arrays.copyOfRange(bytes, ADDRESS_START, addressEnd),
            new Traits(isPersistent(), priority(), ttlMillis()),
            properties,
            body())
        .withFlagsOf(this);
  }

  /** The message on its way to a dead-letter exchange, with its own routing key for null. */
  public PackedMessage deadLettered(
      String exchange, @Nullable String routingKey, ByteBuffer properties) {
    byte[] key =
        routingKey == null
            ? Arrays.copyOfRange(bytes, keyAt() + 1, addressEnd)
            : routingKey.getBytes(UTF_8);
    PackedMessage dead =
        of(
                address(exchange, key),
                new Traits(isPersistent(), priority(), NO_TTL),
                properties,
                body())
            .withFlagsOf(this)
            .marked(Mark.DEAD_LETTERED);
    return routingKey == null ? dead : dead.marked(Mark.REKEYED);
  }

  /** The same message as another object, for a queue that may have stored this one before. */
  public PackedMessage again() {
    return new PackedMessage(bytes);
  }

  /** The array itself, which nobody may change. */
  public byte[] bytes() {
    return bytes;
  }

  public boolean isMarked(Mark mark) {
    return (bytes[1] & mark.flag) != 0;
  }

  /** Only for a message that has just been made, and that nobody else has yet. */
  public PackedMessage marked(Mark mark) {
    bytes[1] |= (byte) mark.flag;
    return this;
  }

  private PackedMessage withFlagsOf(PackedMessage other) {
    bytes[1] = other.bytes[1];
    return this;
  }

  public boolean isPersistent() {
    return (bytes[1] & PERSISTENT) != 0;
  }

  public int priority() {
    return Byte.toUnsignedInt(bytes[2]);
  }

  public long ttlMillis() {
    return ByteBuffer.wrap(bytes).getLong(3);
  }

  public String exchange() {
    return text(ADDRESS_START);
  }

  public String routingKey() {
    return text(keyAt());
  }

  private int keyAt() {
    return ADDRESS_START + 1 + Byte.toUnsignedInt(bytes[ADDRESS_START]);
  }

  private String text(int at) {
    return new String(bytes, at + 1, Byte.toUnsignedInt(bytes[at]), UTF_8);
  }

  public int addressEnd() {
    return addressEnd;
  }

  public int propertiesStart() {
    return addressEnd + Integer.BYTES;
  }

  public int bodyStart() {
    return bodyStart;
  }

  public int bodyBytes() {
    return bytes.length - bodyStart;
  }

  public int size() {
    return bytes.length;
  }

  /** A view of the array, which must only be read. */
  public ByteBuffer properties() {
    return ByteBuffer.wrap(bytes, propertiesStart(), bodyStart - propertiesStart());
  }

  public ByteBuffer body() {
    return ByteBuffer.wrap(bytes).slice(bodyStart, bodyBytes()).asReadOnlyBuffer();
  }

  /** For the store alone. */
  public long lastLocation() {
    return lastLocation;
  }

  /** For the store alone. */
  public void storedAt(long location) {
    lastLocation = location;
  }
}
