package dev.warren.internal.admin;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Speaks HTTP/2 over a bare socket, since gRPC's client hides why a connection ended. */
class ConnectionLimitsTest {
  private static final int SETTINGS = 4;
  private static final int PING = 6;
  private static final int GO_AWAY = 7;
  private static final int ACK = 1;

  @TempDir Path data;

  @Test
  void aConnectionWithNoCallIsClosedAndToldWhy() throws IOException {
    try (TestNode node = TestNode.serving(data, AdminSettings.PATIENCE, Duration.ofSeconds(1));
        Socket socket = connect(node)) {
      assertThat(reasonsUntilClosed(socket)).contains("max_idle");
    }
  }

  @Test
  void aClientThatPingsTooOftenIsClosedAndToldWhy() throws IOException {
    try (TestNode node = TestNode.serving(data);
        Socket socket = connect(node)) {
      // The first is allowed, and gRPC forgives two more.
      for (int i = 0; i < 4; i++) {
        send(socket, PING, 0, new byte[8]);
      }
      assertThat(reasonsUntilClosed(socket)).contains("too_many_pings");
    }
  }

  private static Socket connect(TestNode node) throws IOException {
    var socket = new Socket(node.address().getAddress(), node.address().getPort());
    socket.setSoTimeout(30_000);
    socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
    send(socket, SETTINGS, 0, new byte[0]);
    return socket;
  }

  private static void send(Socket socket, int type, int flags, byte[] payload) throws IOException {
    ByteBuffer frame = ByteBuffer.allocate(9 + payload.length);
    frame.putInt((payload.length << 8) | type).put((byte) flags).putInt(0).put(payload);
    socket.getOutputStream().write(frame.array());
  }

  /** The text of each GOAWAY. It answers pings, as the node waits for that before it closes. */
  private static List<String> reasonsUntilClosed(Socket socket) throws IOException {
    InputStream in = socket.getInputStream();
    List<String> reasons = new ArrayList<>();
    for (byte[] head = in.readNBytes(9); head.length > 0; head = in.readNBytes(9)) {
      byte[] payload = in.readNBytes(ByteBuffer.wrap(head).getInt() >>> 8);
      if (head[3] == GO_AWAY) {
        reasons.add(new String(payload, 8, payload.length - 8, US_ASCII));
      } else if (head[3] == PING && head[4] != ACK) {
        send(socket, PING, ACK, payload);
      }
    }
    return reasons;
  }
}
