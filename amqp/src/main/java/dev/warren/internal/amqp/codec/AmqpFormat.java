package dev.warren.internal.amqp.codec;

import dev.warren.internal.broker.messaging.MessageFormat;
import dev.warren.internal.broker.validation.Names;
import dev.warren.internal.common.UserText;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Properties in the encoding of AMQP 0-9-1. */
public final class AmqpFormat implements MessageFormat {
  @Override
  public Message view(PackedMessage message, String routingKey) {
    return new View(message, routingKey);
  }

  @Override
  public FieldTable properties(PackedMessage message) {
    ByteBuf in = open(message);
    int flags = Property.readFlags(in);
    Map<String, FieldValue> found = new HashMap<>();
    for (Property property : Property.ALL) {
      if ((flags & property.flag) != 0) {
        found.put(property.key, property.read(in));
      }
    }
    return FieldTable.copyOf(found);
  }

  @Override
  public ByteBuffer edit(PackedMessage original, FieldTable properties) {
    return encode(open(original), properties).nioBuffer();
  }

  @Override
  public PackedMessage pack(
      String exchange, String routingKey, FieldTable properties, ByteBuffer body) {
    List<String> known = Property.ALL.stream().map(property -> property.key).toList();
    properties.forEach(
        (name, value) -> {
          if (!known.contains(name)) {
            throw Names.invalid(
                "there is no property " + UserText.quote(name) + Names.suggestion(name, known));
          }
        });
    ByteBuf encoded = encode(Unpooled.wrappedBuffer(new byte[Short.BYTES]), properties);
    CheckedProperties checked;
    try {
      checked = CheckedProperties.read(encoded.duplicate());
    } catch (AmqpException tooDeep) {
      throw Names.invalid(tooDeep.getMessage());
    }
    if (checked.fault() != null) {
      throw Names.invalid(checked.fault());
    }
    return PackedMessage.of(exchange, routingKey, checked.traits(), encoded.nioBuffer(), body);
  }

  private static ByteBuf encode(ByteBuf original, FieldTable properties) {
    int had = Property.readFlags(original);
    int flags = 0;
    ByteBuf out = Unpooled.buffer(original.readableBytes() + 256).writeShort(0);
    for (Property property : Property.ALL) {
      FieldValue wanted = properties.get(property.key);
      ByteBuf old = null;
      if ((had & property.flag) != 0) {
        int from = original.readerIndex();
        property.skip(original);
        old = original.slice(from, original.readerIndex() - from);
      }
      if (wanted == null) {
        continue;
      }
      flags |= property.flag;
      if (old != null && property == Property.HEADERS && wanted instanceof FieldTable headers) {
        Tables.rewrite(out, old.skipBytes(Integer.BYTES), headers);
      } else if (old != null && property.read(old.duplicate()).equals(wanted)) {
        out.writeBytes(old);
      } else {
        property.write(out, wanted);
      }
    }
    return out.setShort(0, flags);
  }

  private static ByteBuf open(PackedMessage message) {
    return Unpooled.wrappedBuffer(message.bytes())
        .setIndex(message.propertiesStart(), message.bodyStart());
  }

  private static final class View implements Message {
    /** After this many look-ups, decoding all the headers once is the cheaper way. */
    private static final int SCANS_MAX = 6;

    private final PackedMessage message;
    private final String routingKey;
    private @Nullable FieldTable headers;
    private int scans;

    View(PackedMessage message, String routingKey) {
      this.message = message;
      this.routingKey = routingKey;
    }

    @Override
    public String routingKey() {
      return routingKey;
    }

    @Override
    public FieldTable headers() {
      if (headers == null) {
        ByteBuf in = seek(Property.HEADERS);
        headers = in == null ? FieldTable.EMPTY : Tables.read(in);
      }
      return headers;
    }

    @Override
    public @Nullable FieldValue header(String name) {
      if (headers != null || ++scans > SCANS_MAX) {
        return headers().get(name);
      }
      ByteBuf in = seek(Property.HEADERS);
      return in == null ? null : Tables.find(in, name);
    }

    @Override
    public @Nullable FieldValue property(MessageProperty wanted) {
      Property property = Property.valueOf(wanted.name());
      ByteBuf in = seek(property);
      return in == null ? null : property.read(in);
    }

    @Override
    public ByteBuffer body() {
      return message.body();
    }

    private @Nullable ByteBuf seek(Property wanted) {
      byte[] bytes = message.bytes();
      int at = message.propertiesStart();
      int flags = (Byte.toUnsignedInt(bytes[at]) << Byte.SIZE) | Byte.toUnsignedInt(bytes[at + 1]);
      if ((flags & wanted.flag) == 0) {
        return null;
      }
      ByteBuf in = open(message).skipBytes(Short.BYTES);
      for (Property next = Property.firstIn(flags);
          next != wanted;
          next = Property.firstIn(flags)) {
        next.skip(in);
        flags &= ~next.flag;
      }
      return in;
    }
  }
}
