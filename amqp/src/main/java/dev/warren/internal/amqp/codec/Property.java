package dev.warren.internal.amqp.codec;

import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Locale;

/** A message's properties, in the order in which they follow their flags. */
enum Property {
  CONTENT_TYPE(Kind.TEXT),
  CONTENT_ENCODING(Kind.TEXT),
  HEADERS(Kind.TABLE),
  DELIVERY_MODE(Kind.OCTET),
  PRIORITY(Kind.OCTET),
  CORRELATION_ID(Kind.TEXT),
  REPLY_TO(Kind.TEXT),
  EXPIRATION(Kind.TEXT),
  MESSAGE_ID(Kind.TEXT),
  TIMESTAMP(Kind.TIME),
  TYPE(Kind.TEXT),
  USER_ID(Kind.TEXT),
  APP_ID(Kind.TEXT),
  CLUSTER_ID(Kind.TEXT);

  static final List<Property> ALL = List.of(values());
  static final int KNOWN_FLAGS = 0xFFFC;

  private enum Kind {
    TEXT,
    TABLE,
    OCTET,
    TIME
  }

  final String key = name().toLowerCase(Locale.ROOT);

  @SuppressWarnings("EnumOrdinal") // The protocol fixes the order.
  final int flag = 0x8000 >>> ordinal();

  private final Kind kind;

  Property(Kind kind) {
    this.kind = kind;
  }

  /** The first of those that the flags name, of which there must be one. */
  static Property firstIn(int flags) {
    return ALL.get(Integer.numberOfLeadingZeros(flags) - Short.SIZE);
  }

  /** The flags, without the two that name no property. */
  static int readFlags(ByteBuf in) {
    return in.readUnsignedShort() & KNOWN_FLAGS;
  }

  FieldValue read(ByteBuf in) {
    return switch (kind) {
      case TEXT -> FieldValue.of(Strings.readShort(in));
      case TABLE -> Tables.read(in);
      case OCTET -> FieldValue.of(in.readUnsignedByte());
      case TIME -> new FieldValue.Timestamp(in.readLong());
    };
  }

  void skip(ByteBuf in) {
    in.skipBytes(
        switch (kind) {
          case TEXT -> in.readUnsignedByte();
          case TABLE -> Strings.readLength(in);
          case OCTET -> 1;
          case TIME -> Long.BYTES;
        });
  }

  void write(ByteBuf out, FieldValue value) {
    if (kind == Kind.TEXT && value instanceof FieldValue.Text text) {
      Strings.writeShort(out, text.value());
    } else if (kind == Kind.TABLE && value instanceof FieldTable table) {
      Tables.write(out, table);
    } else if (kind == Kind.OCTET && value instanceof FieldValue.Int n && n.value() >>> 8 == 0) {
      out.writeByte((int) n.value());
    } else if (kind == Kind.TIME && value instanceof FieldValue.Timestamp time) {
      out.writeLong(time.epochSeconds());
    } else if (kind == Kind.TIME && value instanceof FieldValue.Int seconds) {
      out.writeLong(seconds.value());
    } else {
      String expected =
          switch (kind) {
            case TEXT -> "text";
            case TABLE -> "a table";
            case OCTET -> "an integer from 0 to 255";
            case TIME -> "seconds since 1970";
          };
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT, "the property " + key + " must be " + expected);
    }
  }
}
