package dev.warren.system.amqp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.ConnectionFactory;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** Speaks AMQP frame by frame, so that it can send what no client library would. */
final class RawClient implements AutoCloseable {
  static final int METHOD = 1;
  static final int HEADER = 2;
  static final int BODY = 3;
  static final int HEARTBEAT = 8;
  static final int FRAME_END = 0xCE;
  static final int FRAME_MAX = 8192;
  static final int CHANNEL_MAX = 10;
  static final int HEADERS_FLAG = 0x2000;

  record Frame(int type, int channel, ByteBuffer payload) {
    boolean is(Method method) {
      return type == METHOD
          && payload.getShort(0) == method.classId
          && payload.getShort(2) == method.methodId;
    }
  }

  private final ConnectionFactory settings;
  private final Socket socket;
  private final DataInputStream in;

  RawClient(ConnectionFactory settings) throws IOException {
    this.settings = settings;
    socket = new Socket(InetAddress.getAllByName(settings.getHost())[0], settings.getPort());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout((int) AmqpFixture.PATIENCE.toMillis());
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  static Bytes protocolHeader() {
    return new Bytes().text("AMQP").int8(0).int8(0).int8(9).int8(1);
  }

  RawClient greet() throws IOException {
    write(protocolHeader()).expect(Method.CONNECTION_START);
    return this;
  }

  /** Sends start-ok with one capability: to be told of a failed login. */
  RawClient startOk(String mechanism, Bytes response) throws IOException {
    Bytes capabilities = new Bytes().field("authentication_failure_close", 't').int8(1);
    Bytes client = new Bytes().field("capabilities", 'F').sized(capabilities);
    return method(
        0,
        Method.CONNECTION_START_OK
            .with()
            .sized(client)
            .shortString(mechanism)
            .sized(response)
            .shortString("en_US"));
  }

  RawClient logIn() throws IOException {
    greet()
        .startOk(
            "PLAIN",
            new Bytes().text("\0" + settings.getUsername() + "\0" + settings.getPassword()));
    expect(Method.CONNECTION_TUNE);
    return this;
  }

  RawClient tuneOk(int channelMax, int frameMax, int heartbeatSeconds) throws IOException {
    return method(
        0,
        Method.CONNECTION_TUNE_OK.with().int16(channelMax).int32(frameMax).int16(heartbeatSeconds));
  }

  RawClient sendOpen() throws IOException {
    return method(
        0,
        Method.CONNECTION_OPEN
            .with()
            .shortString(settings.getVirtualHost())
            .shortString("")
            .int8(0));
  }

  /** Completes the handshake and opens channel 1. */
  RawClient open(int heartbeatSeconds) throws IOException {
    logIn()
        .tuneOk(CHANNEL_MAX, FRAME_MAX, heartbeatSeconds)
        .sendOpen()
        .expect(Method.CONNECTION_OPEN_OK);
    sendChannelOpen(1).expect(Method.CHANNEL_OPEN_OK);
    return this;
  }

  RawClient sendChannelOpen(int channel) throws IOException {
    return method(channel, Method.CHANNEL_OPEN.with().shortString(""));
  }

  RawClient write(Bytes bytes) throws IOException {
    socket.getOutputStream().write(bytes.toArray());
    return this;
  }

  static Bytes framed(int type, int channel, Bytes payload) {
    return new Bytes().int8(type).int16(channel).sized(payload).int8(FRAME_END);
  }

  RawClient frame(int type, int channel, Bytes payload) throws IOException {
    return write(framed(type, channel, payload));
  }

  RawClient method(int channel, Bytes payload) throws IOException {
    return frame(METHOD, channel, payload);
  }

  static Bytes qos() {
    return Method.BASIC_QOS.with().int32(0).int16(0).int8(0);
  }

  /** Proves that channel 1 works, and that the broker has sent nothing else. */
  void roundTrip() throws IOException {
    method(1, qos()).expect(Method.BASIC_QOS_OK);
  }

  /** Sends basic.publish on channel 1, without its content. */
  RawClient publish(String queue) throws IOException {
    return method(
        1, Method.BASIC_PUBLISH.with().int16(0).shortString("").shortString(queue).int8(0));
  }

  /** The properties begin with their flags. */
  RawClient header(long bodySize, Bytes properties) throws IOException {
    return frame(HEADER, 1, new Bytes().int16(60).int16(0).int64(bodySize).raw(properties));
  }

  RawClient header(long bodySize) throws IOException {
    return header(bodySize, new Bytes().int16(0));
  }

  RawClient body(String text) throws IOException {
    return frame(BODY, 1, new Bytes().text(text));
  }

  /** Gets a message that needs an ack, and returns its properties. Its body is left to read. */
  byte[] getProperties(String queue) throws IOException {
    method(1, Method.BASIC_GET.with().int16(0).shortString(queue).int8(0))
        .expect(Method.BASIC_GET_OK);
    byte[] header = read().payload().array();
    return Arrays.copyOfRange(header, 12, header.length);
  }

  Frame read() throws IOException {
    int type = in.readUnsignedByte();
    int channel = in.readUnsignedShort();
    byte[] payload = in.readNBytes(in.readInt());
    assertThat(in.readUnsignedByte()).as("frame end").isEqualTo(FRAME_END);
    return new Frame(type, channel, ByteBuffer.wrap(payload));
  }

  private Frame readPastHeartbeats() throws IOException {
    Frame frame = read();
    return frame.type() == HEARTBEAT ? readPastHeartbeats() : frame;
  }

  /** Returns the method's arguments. */
  ByteBuffer expect(Method method) throws IOException {
    Frame frame = readPastHeartbeats();
    assertThat(frame.is(method))
        .as("%s, not %s", method, new String(frame.payload().array(), UTF_8))
        .isTrue();
    return frame.payload().position(4);
  }

  Refusal refusal() throws IOException {
    Frame frame = readPastHeartbeats();
    boolean ofConnection = frame.is(Method.CONNECTION_CLOSE);
    assertThat(ofConnection || frame.is(Method.CHANNEL_CLOSE))
        .as("a close, not %s", HexFormat.of().formatHex(frame.payload().array()))
        .isTrue();
    assertThat(frame.channel() == 0)
        .as("only connection.close is on channel 0")
        .isEqualTo(ofConnection);
    ByteBuffer close = frame.payload().position(4);
    int code = close.getShort();
    byte[] text = new byte[Byte.toUnsignedInt(close.get())];
    close.get(text);
    return new Refusal(
        ofConnection, code, new String(text, UTF_8), close.getShort(), close.getShort());
  }

  /** The broker's close, or nothing if it hangs up without one. Any other frame fails the test. */
  Optional<Refusal> refusalOrHangUp() throws IOException {
    try {
      return Optional.of(refusal());
    } catch (EOFException | SocketException hungUp) {
      return Optional.empty();
    }
  }

  /** What arrives until the broker closes the socket. It fails if the socket stays open. */
  byte[] readToEnd() throws IOException {
    ByteArrayOutputStream rest = new ByteArrayOutputStream();
    long deadline = System.nanoTime() + AmqpFixture.PATIENCE.toNanos();
    try {
      for (int next = in.read(); next >= 0; next = in.read()) {
        rest.write(next);
        assertThat(deadline - System.nanoTime())
            .as("time left for the broker to hang up")
            .isPositive();
      }
    } catch (SocketException reset) {
      // A reset is how a socket closes with input unread.
    }
    return rest.toByteArray();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
