package dev.warren.internal.amqp.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;

/**
 * Short and long strings. Like all readers here, these throw {@link IndexOutOfBoundsException} if
 * the bytes end too soon, and allocate nothing by a length that they have not checked.
 */
public final class Strings {
  private static final int SHORT_BYTES_MAX = 255;

  private Strings() {}

  /** Bytes that are not UTF-8 become replacement characters. */
  public static String readShort(ByteBuf in) {
    return in.readCharSequence(in.readUnsignedByte(), UTF_8).toString();
  }

  /** A short string that identifies something, and so must be UTF-8. */
  public static String readName(ByteBuf in) {
    int length = checked(in, in.readUnsignedByte());
    if (!ByteBufUtil.isText(in, in.readerIndex(), length, UTF_8)) {
      throw AmqpException.ofNoMethod(ReplyCode.FRAME_ERROR, "Malformed UTF-8 in shortstr");
    }
    return in.readCharSequence(length, UTF_8).toString();
  }

  public static void skipShort(ByteBuf in) {
    in.skipBytes(in.readUnsignedByte());
  }

  /** Reads the length of a long string, a table or an array, all of which must be there. */
  public static int readLength(ByteBuf in) {
    return checked(in, in.readUnsignedInt());
  }

  public static byte[] readLong(ByteBuf in) {
    byte[] bytes = new byte[readLength(in)];
    in.readBytes(bytes);
    return bytes;
  }

  private static int checked(ByteBuf in, long length) {
    if (length > in.readableBytes()) {
      throw new IndexOutOfBoundsException("a field is longer than what holds it");
    }
    return (int) length;
  }

  public static void writeShort(ByteBuf out, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length > SHORT_BYTES_MAX) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          UserText.quote(text) + " is longer than " + SHORT_BYTES_MAX + " bytes");
    }
    out.writeByte(bytes.length).writeBytes(bytes);
  }

  /** Cuts a text that is too long short, between two characters. */
  public static void writeShortened(ByteBuf out, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length <= SHORT_BYTES_MAX) {
      out.writeByte(bytes.length).writeBytes(bytes);
      return;
    }
    int end = SHORT_BYTES_MAX - 3;
    while ((bytes[end] & 0xC0) == 0x80) {
      end--;
    }
    writeShort(out, new String(bytes, 0, end, UTF_8) + "...");
  }

  public static void writeLong(ByteBuf out, byte[] bytes) {
    out.writeInt(bytes.length).writeBytes(bytes);
  }
}
