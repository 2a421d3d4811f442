package dev.warren.internal.amqp.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;

/** Makes well-formed wire forms, of every type and with the names that a broker looks for. */
public final class Samples {
  private static final String TYPES = "tbBsuIilLfdDTVxSSSFAA";
  private static final List<String> WORDS =
      List.of(
          "",
          "a",
          "b",
          "q",
          "é",
          "0",
          "CC",
          "BCC",
          "x-death",
          "x-match",
          "all",
          "#",
          "direct",
          "fanout",
          "topic",
          "headers",
          "amq.direct",
          "amq.match",
          "amq.rabbitmq.reply-to",
          "guest",
          "x-priority",
          "x-message-ttl",
          "x-expires",
          "x-max-length",
          "x-max-priority",
          "x-dead-letter-exchange",
          "x-dead-letter-routing-key",
          "x-overflow",
          "reject-publish-dlx",
          "x-single-active-consumer",
          "alternate-exchange",
          "x-consumer-timeout");

  private final IntUnaryOperator choice;

  /** Takes what picks a number from 0 up to a bound. */
  public Samples(IntUnaryOperator choice) {
    this.choice = choice;
  }

  public int below(int bound) {
    return choice.applyAsInt(bound);
  }

  /** Now and then it is as long as can be, and not UTF-8. */
  public void shortString(ByteBuf out) {
    int index = below(2) == 0 ? below(4) : below(WORDS.size() + 1);
    byte[] bytes = index < WORDS.size() ? WORDS.get(index).getBytes(UTF_8) : new byte[255];
    if (index == WORDS.size()) {
      Arrays.fill(bytes, (byte) (0xFE + below(2)));
    }
    out.writeByte(bytes.length).writeBytes(bytes);
  }

  /** A table without its length. */
  public byte[] fields() {
    return bytesOf(out -> fields(out, 0));
  }

  public void table(ByteBuf out) {
    Strings.writeLong(out, fields());
  }

  private void fields(ByteBuf out, int depth) {
    for (int left = below(4); left > 0; left--) {
      shortString(out);
      value(out, depth);
    }
  }

  private void value(ByteBuf out, int depth) {
    char type = depth > 3 ? 'V' : TYPES.charAt(below(TYPES.length()));
    out.writeByte(type);
    switch (type) {
      case 'V' -> {}
      case 't', 'b', 'B' -> number(out, 1);
      case 's', 'u' -> number(out, 2);
      case 'I', 'i', 'f' -> number(out, 4);
      case 'D' -> number(out, 5);
      case 'S', 'x' -> shortString(out.writeMedium(0));
      case 'F' -> Strings.writeLong(out, bytesOf(inner -> fields(inner, depth + 1)));
      case 'A' ->
          Strings.writeLong(
              out,
              bytesOf(
                  inner -> {
                    for (int left = below(3); left > 0; left--) {
                      value(inner, depth + 1);
                    }
                  }));
      default -> number(out, 8);
    }
  }

  /** Mostly a small one. */
  public void number(ByteBuf out, int bytes) {
    if (below(8) < 7) {
      out.writeZero(bytes - 1).writeByte(below(3));
      return;
    }
    for (int i = 0; i < bytes; i++) {
      out.writeByte(below(256));
    }
  }

  /** From their flags on. */
  public byte[] properties() {
    return bytesOf(
        out -> {
          out.writeShort(0);
          for (Property property : Property.ALL) {
            if (below(property == Property.HEADERS ? 2 : 8) == 1) {
              out.setShort(0, out.getShort(0) | property.flag);
              switch (property) {
                case HEADERS -> table(out);
                case DELIVERY_MODE, PRIORITY -> number(out, 1);
                case TIMESTAMP -> number(out, 8);
                default -> shortString(out);
              }
            }
          }
        });
  }

  /** The three or more frames of a message. */
  public byte[] publish(int channel) {
    return bytesOf(
        out -> {
          out.writeBytes(
              method(
                  channel,
                  Method.BASIC_PUBLISH,
                  in -> {
                    shortString(in.writeShort(0));
                    shortString(in);
                    in.writeByte(below(2));
                  }));
          int size = below(200);
          out.writeBytes(header(channel, size, properties()));
          for (int left = size; left > 0; ) {
            int part = left - below(left);
            out.writeBytes(frame(Frame.BODY, channel, new byte[part]));
            left -= part;
          }
        });
  }

  /** The bytes with up to three of them changed, and perhaps cut short. */
  public byte[] damaged(byte[] whole) {
    byte[] bytes = Arrays.copyOf(whole, below(4) == 0 ? below(whole.length + 1) : whole.length);
    for (int left = below(4); left > 0 && bytes.length > 0; left--) {
      bytes[below(bytes.length)] = (byte) below(256);
    }
    return bytes;
  }

  static byte[] header(int channel, long bodyBytes, byte[] properties) {
    return frame(
        Frame.HEADER,
        channel,
        bytesOf(
            out ->
                out.writeShort(Method.BASIC_CLASS)
                    .writeShort(0)
                    .writeLong(bodyBytes)
                    .writeBytes(properties)));
  }

  public static byte[] method(int channel, Method method, Consumer<ByteBuf> arguments) {
    return frame(
        Frame.METHOD, channel, bytesOf(out -> arguments.accept(out.writeInt(method.id()))));
  }

  static byte[] frame(int type, int channel, byte[] payload) {
    return bytesOf(
        out ->
            out.writeByte(type)
                .writeShort(channel)
                .writeInt(payload.length)
                .writeBytes(payload)
                .writeByte(Frame.END));
  }

  public static byte[] bytesOf(Consumer<ByteBuf> writer) {
    ByteBuf out = Unpooled.buffer();
    writer.accept(out);
    return ByteBufUtil.getBytes(out);
  }
}
