package dev.warren.internal.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.amqp.codec.Frame;
import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.Strings;
import dev.warren.internal.common.HostPort;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.util.function.Consumer;

/** The {@link Rehearsal}'s AMQP client. It takes one message from publish to acknowledgement. */
final class AmqpRehearsal {
  private static final int READ_TIMEOUT_MILLIS = 30_000;
  private static final int CHANNEL = 1;
  private static final int REPLY_SUCCESS = 200;

  private final DataInputStream in;
  private final DataOutputStream out;

  private AmqpRehearsal(Socket socket) throws IOException {
    in = new DataInputStream(socket.getInputStream());
    out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
  }

  /** Takes a queue that exists in the default vhost. */
  static void run(HostPort node, String queue) throws IOException {
    try (Socket socket = new Socket(node.host(), node.port())) {
      socket.setSoTimeout(READ_TIMEOUT_MILLIS);
      var client = new AmqpRehearsal(socket);
      client.open();
      client.passMessage(queue);
      client.send(
          0,
          Method.CONNECTION_CLOSE,
          fields -> text(fields.writeShort(REPLY_SUCCESS), "").writeInt(0));
      client.skipTo(Method.CONNECTION_CLOSE_OK);
    }
  }

  private void open() throws IOException {
    out.writeLong(Frame.PROTOCOL_HEADER);
    skipTo(Method.CONNECTION_START);
    send(
        0,
        Method.CONNECTION_START_OK,
        fields -> {
          Strings.writeLong(text(fields.writeInt(0), "PLAIN"), "\0guest\0guest".getBytes(UTF_8));
          text(fields, "en_US");
        });
    ByteBuf proposal = skipTo(Method.CONNECTION_TUNE);
    send(0, Method.CONNECTION_TUNE_OK, fields -> fields.writeBytes(proposal));
    send(0, Method.CONNECTION_OPEN, fields -> text(fields, "/").writeShort(0));
    skipTo(Method.CONNECTION_OPEN_OK);
    send(CHANNEL, Method.CHANNEL_OPEN, fields -> text(fields, ""));
    skipTo(Method.CHANNEL_OPEN_OK);
  }

  private void passMessage(String queue) throws IOException {
    send(CHANNEL, Method.CONFIRM_SELECT, fields -> fields.writeBoolean(false));
    send(
        CHANNEL,
        Method.BASIC_PUBLISH,
        fields -> text(text(fields.writeShort(0), ""), queue).writeByte(0));
    // No weight, a body of one byte, and no properties.
    frame(
        Frame.HEADER,
        CHANNEL,
        Unpooled.buffer().writeShort(Method.BASIC_CLASS).writeShort(0).writeLong(1).writeShort(0));
    frame(Frame.BODY, CHANNEL, Unpooled.buffer().writeByte(0));
    skipTo(Method.BASIC_ACK);
    send(
        CHANNEL,
        Method.BASIC_CONSUME,
        fields -> text(text(fields.writeShort(0), queue), "").writeByte(0).writeInt(0));
    skipTo(Method.BASIC_DELIVER);
    send(CHANNEL, Method.BASIC_ACK, fields -> fields.writeLong(1).writeBoolean(false));
  }

  private static ByteBuf text(ByteBuf fields, String value) {
    Strings.writeShort(fields, value);
    return fields;
  }

  private void send(int channel, Method method, Consumer<ByteBuf> fields) throws IOException {
    ByteBuf payload = Unpooled.buffer().writeInt(method.id());
    fields.accept(payload);
    frame(Frame.METHOD, channel, payload);
  }

  private void frame(int type, int channel, ByteBuf payload) throws IOException {
    out.writeByte(type);
    out.writeShort(channel);
    out.writeInt(payload.readableBytes());
    payload.readBytes((OutputStream) out, payload.readableBytes());
    out.writeByte(Frame.END);
  }

  /** Returns the method's fields. */
  private ByteBuf skipTo(Method wanted) throws IOException {
    out.flush();
    while (true) {
      int type = in.readUnsignedByte();
      in.skipNBytes(Short.BYTES);
      ByteBuf payload = Unpooled.wrappedBuffer(in.readNBytes(in.readInt()));
      in.skipNBytes(1);
      if (type == Frame.METHOD && Method.read(payload) == wanted) {
        return payload;
      }
    }
  }
}
