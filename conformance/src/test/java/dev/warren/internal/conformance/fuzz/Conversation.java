package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.amqp.codec.Frame;
import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.Samples;
import dev.warren.internal.amqp.codec.Strings;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** All that one client sends, without waiting for any answer. */
final class Conversation {
  private static final int STEPS_MAX = 40;
  private static final int CHANNELS = 3;

  /**
   * The arguments are s for a short string, t for a table, f for flags, 0 for a zero byte, or a
   * number's width.
   */
  private record Form(Method method, String arguments) {}

  private static final List<Form> FORMS =
      List.of(
          new Form(Method.QUEUE_DECLARE, "00sft"),
          new Form(Method.QUEUE_BIND, "00sssft"),
          new Form(Method.QUEUE_UNBIND, "00ssst"),
          new Form(Method.QUEUE_PURGE, "00sf"),
          new Form(Method.QUEUE_DELETE, "00sf"),
          new Form(Method.EXCHANGE_DECLARE, "00ssft"),
          new Form(Method.EXCHANGE_BIND, "00sssft"),
          new Form(Method.EXCHANGE_UNBIND, "00sssft"),
          new Form(Method.EXCHANGE_DELETE, "00sf"),
          new Form(Method.BASIC_QOS, "00002f"),
          new Form(Method.BASIC_CONSUME, "00ssft"),
          new Form(Method.BASIC_CANCEL, "sf"),
          new Form(Method.BASIC_GET, "00sf"),
          new Form(Method.BASIC_ACK, "8f"),
          new Form(Method.BASIC_NACK, "8f"),
          new Form(Method.BASIC_REJECT, "8f"),
          new Form(Method.BASIC_RECOVER, "f"),
          new Form(Method.CONFIRM_SELECT, "f"),
          new Form(Method.TX_SELECT, ""),
          new Form(Method.TX_COMMIT, ""),
          new Form(Method.TX_ROLLBACK, ""),
          new Form(Method.CHANNEL_FLOW, "f"),
          new Form(Method.CHANNEL_CLOSE, "2s4"),
          new Form(Method.CHANNEL_CLOSE_OK, ""),
          new Form(Method.CHANNEL_OPEN, "s"));

  private final Samples samples;

  Conversation(Samples samples) {
    this.samples = samples;
  }

  void write(ByteBuf out) {
    out.writeLong(Frame.PROTOCOL_HEADER);
    send(
        out,
        Samples.method(
            0,
            Method.CONNECTION_START_OK,
            start -> {
              samples.table(start);
              Strings.writeShort(start, "PLAIN");
              Strings.writeLong(start, "\0guest\0guest".getBytes(UTF_8));
              Strings.writeShort(start, "en_US");
            }));
    send(
        out,
        Samples.method(
            0,
            Method.CONNECTION_TUNE_OK,
            tune -> tune.writeShort(CHANNELS).writeInt(131_072).writeShort(0)));
    send(
        out,
        Samples.method(
            0, Method.CONNECTION_OPEN, open -> open.writeByte(1).writeByte('/').writeShort(0)));
    for (int channel = 1; channel <= CHANNELS; channel++) {
      out.writeBytes(Samples.method(channel, Method.CHANNEL_OPEN, open -> open.writeByte(0)));
    }
    for (int left = samples.below(STEPS_MAX); left > 0; left--) {
      int channel = 1 + samples.below(CHANNELS);
      send(out, samples.below(4) == 0 ? samples.publish(channel) : method(channel));
    }
    out.writeBytes(Samples.method(0, Method.CONNECTION_CLOSE, close -> close.writeZero(7)));
  }

  private void send(ByteBuf out, byte[] frames) {
    out.writeBytes(samples.below(100) == 99 ? samples.damaged(frames) : frames);
  }

  private byte[] method(int channel) {
    Form form = FORMS.get(samples.below(FORMS.size()));
    return Samples.method(
        channel,
        form.method(),
        out -> form.arguments().chars().forEach(kind -> argument(out, kind)));
  }

  private void argument(ByteBuf out, int kind) {
    switch (kind) {
      case 's' -> samples.shortString(out);
      case 't' -> samples.table(out);
      case 'f' -> out.writeByte(samples.below(32));
      case '0' -> out.writeByte(0);
      default -> samples.number(out, kind - '0');
    }
  }
}
