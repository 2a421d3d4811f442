package dev.warren.internal.amqp.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Field tables. Of two fields with one name the first counts, as in RabbitMQ. */
public final class Tables {
  private Tables() {}

  public static FieldTable read(ByteBuf in) {
    return readFields(in.readSlice(Strings.readLength(in)));
  }

  /** A table without its length. */
  public static FieldTable readFields(ByteBuf in) {
    return readFields(in, 1);
  }

  private static FieldTable readFields(ByteBuf in, int depth) {
    Map<String, FieldValue> fields = new HashMap<>();
    while (in.isReadable()) {
      fields.putIfAbsent(Strings.readShort(in), readValue(in, depth));
    }
    return FieldTable.copyOf(fields);
  }

  private static FieldValue readValue(ByteBuf in, int depth) {
    byte type = in.readByte();
    return switch (type) {
      case 't' -> FieldValue.of(in.readByte() != 0);
      case 'b' -> FieldValue.of(in.readByte());
      case 'B' -> FieldValue.of(in.readUnsignedByte());
      case 's' -> FieldValue.of(in.readShort());
      case 'u' -> FieldValue.of(in.readUnsignedShort());
      case 'I' -> FieldValue.of(in.readInt());
      case 'i' -> FieldValue.of(in.readUnsignedInt());
      case 'l', 'L' -> FieldValue.of(in.readLong());
      case 'f' -> FieldValue.of((double) in.readFloat());
      case 'd' -> FieldValue.of(in.readDouble());
      case 'D' -> {
        int scale = in.readUnsignedByte();
        yield new FieldValue.Decimal(BigDecimal.valueOf(in.readInt(), scale));
      }
      case 'T' -> new FieldValue.Timestamp(in.readLong());
      case 'V' -> FieldValue.NULL;
      case 'x' -> new FieldValue.Bytes(Strings.readLong(in));
      case 'S' -> {
        byte[] bytes = Strings.readLong(in);
        yield ByteBufUtil.isText(Unpooled.wrappedBuffer(bytes), UTF_8)
            ? FieldValue.of(new String(bytes, UTF_8))
            : new FieldValue.Bytes(bytes);
      }
      case 'F' -> readFields(in.readSlice(Strings.readLength(in)), deeper(depth));
      case 'A' -> {
        int inner = deeper(depth);
        List<FieldValue> values = new ArrayList<>();
        for (ByteBuf items = in.readSlice(Strings.readLength(in)); items.isReadable(); ) {
          values.add(readValue(items, inner));
        }
        yield new FieldValue.Array(values);
      }
      default -> throw unknownType(type);
    };
  }

  /** Passes over a table, and refuses exactly what {@link #read} would, without allocating. */
  static void check(ByteBuf in) {
    checkItems(in, true, 1);
  }

  private static void checkItems(ByteBuf in, boolean named, int depth) {
    int end = Strings.readLength(in) + in.readerIndex();
    while (in.readerIndex() < end) {
      if (named) {
        Strings.skipShort(in);
      }
      checkValue(in, depth);
    }
    if (in.readerIndex() > end) {
      throw new IndexOutOfBoundsException("a field is longer than its table");
    }
  }

  private static void checkValue(ByteBuf in, int depth) {
    byte type = in.readByte();
    switch (type) {
      case 'V' -> {}
      case 't', 'b', 'B' -> in.skipBytes(1);
      case 's', 'u' -> in.skipBytes(2);
      case 'I', 'i', 'f' -> in.skipBytes(4);
      case 'D' -> in.skipBytes(5);
      case 'l', 'L', 'd', 'T' -> in.skipBytes(8);
      case 'S', 'x' -> in.skipBytes(Strings.readLength(in));
      case 'F', 'A' -> checkItems(in, type == 'F', deeper(depth));
      default -> throw unknownType(type);
    }
  }

  /** Decodes one field of a table that has been checked. */
  static @Nullable FieldValue find(ByteBuf in, String name) {
    int end = in.readInt() + in.readerIndex();
    int nameBytes = ByteBufUtil.utf8Bytes(name);
    while (in.readerIndex() < end) {
      if (in.getUnsignedByte(in.readerIndex()) != nameBytes) {
        Strings.skipShort(in);
      } else if (Strings.readShort(in).equals(name)) {
        return readValue(in, 1);
      }
      checkValue(in, 1);
    }
    return null;
  }

  private static int deeper(int depth) {
    if (depth >= FieldCodec.DEPTH_MAX) {
      throw new AmqpException(
          ReplyCode.SYNTAX_ERROR,
          "tables and arrays are nested more than " + FieldCodec.DEPTH_MAX + " deep");
    }
    return depth + 1;
  }

  private static AmqpException unknownType(byte type) {
    return AmqpException.malformed(
        "a table has a field of the unknown type " + Byte.toUnsignedInt(type));
  }

  public static void write(ByteBuf out, FieldTable table) {
    rewrite(out, Unpooled.EMPTY_BUFFER, table);
  }

  /**
   * Writes a table. A field that the original, given without its length, has too keeps its bytes.
   */
  static void rewrite(ByteBuf out, ByteBuf original, FieldTable table) {
    int start = out.writeInt(0).writerIndex();
    // The first field of a name decides for its namesakes.
    Map<String, Boolean> kept = new HashMap<>();
    while (original.isReadable()) {
      int from = original.readerIndex();
      String name = Strings.readShort(original);
      FieldValue value = readValue(original, 1);
      if (kept.computeIfAbsent(name, first -> value.equals(table.get(first)))) {
        out.writeBytes(original, from, original.readerIndex() - from);
      }
    }
    table.forEach(
        (name, value) -> {
          if (!kept.getOrDefault(name, false)) {
            Strings.writeShort(out, name);
            writeValue(out, value);
          }
        });
    out.setInt(start - Integer.BYTES, out.writerIndex() - start);
  }

  private static void writeValue(ByteBuf out, FieldValue value) {
    if (value instanceof FieldValue.Text text) {
      Strings.writeLong(out.writeByte('S'), text.value().getBytes(UTF_8));
    } else if (value instanceof FieldValue.Int number) {
      out.writeByte('l').writeLong(number.value());
    } else if (value instanceof FieldValue.Bool flag) {
      out.writeByte('t').writeBoolean(flag.value());
    } else if (value instanceof FieldValue.Real number) {
      out.writeByte('d').writeDouble(number.value());
    } else if (value instanceof FieldValue.Decimal number) {
      writeDecimal(out, number.value());
    } else if (value instanceof FieldValue.Timestamp time) {
      out.writeByte('T').writeLong(time.epochSeconds());
    } else if (value instanceof FieldValue.Bytes bytes) {
      Strings.writeLong(out.writeByte('x'), bytes.toByteArray());
    } else if (value instanceof FieldTable table) {
      write(out.writeByte('F'), table);
    } else if (value instanceof FieldValue.Array array) {
      int start = out.writeByte('A').writeInt(0).writerIndex();
      array.values().forEach(each -> writeValue(out, each));
      out.setInt(start - Integer.BYTES, out.writerIndex() - start);
    } else {
      out.writeByte('V');
    }
  }

  /** One that the protocol's decimal cannot hold goes as the nearest double. */
  private static void writeDecimal(ByteBuf out, BigDecimal value) {
    BigDecimal number = value.scale() < 0 ? value.setScale(0) : value;
    if (number.scale() <= 0xFF && number.unscaledValue().bitLength() < Integer.SIZE) {
      out.writeByte('D').writeByte(number.scale()).writeInt(number.unscaledValue().intValue());
    } else {
      out.writeByte('d').writeDouble(value.doubleValue());
    }
  }
}
