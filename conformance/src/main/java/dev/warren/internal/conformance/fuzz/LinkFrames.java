package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.google.protobuf.ByteString;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Service;
import dev.warren.internal.proto.link.LinkProtos.Hello;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.zip.CRC32;

/**
 * Whatever a peer sends to a link's port, with right checksums or not, its connection ends and the
 * link still answers.
 */
public final class LinkFrames {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final int HELLO = 1;
  private static final ClusterLink LINK = listen();

  private LinkFrames() {}

  private static ClusterLink listen() {
    var link =
        new ClusterLink(NodeId.fresh("target"), LinkSettings.loopback(), new SimpleMeterRegistry());
    link.serve(
        Service.NODE_REPORT, (sender, request) -> CompletableFuture.completedFuture(request));
    return link;
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    var sent = new ByteArrayOutputStream();
    if (data.consumeBoolean()) {
      sent.write('P');
    }
    byte[] hello =
        Hello.newBuilder()
            .setVersionMin(1)
            .setVersionMax(1)
            .setSender(new Peer(new NodeId("caller", "1"), LINK.self().address()).toRef())
            .build()
            .toByteArray();
    sent.writeBytes(frame(HELLO, 0, data.consumeBoolean() ? Inputs.damaged(data, hello) : hello));
    for (int frames = data.consumeInt(0, 5); frames > 0; frames--) {
      sent.writeBytes(
          frame(
              data.consumeInt(0, 8),
              data.consumeInt(0, 20),
              data.consumeBytes(data.consumeInt(0, 32))));
    }
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), LINK.self().address().port())) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      socket.setSoLinger(true, 0);
      socket
          .getOutputStream()
          .write(
              data.consumeBoolean()
                  ? Inputs.damaged(data, sent.toByteArray())
                  : sent.toByteArray());
      socket.shutdownOutput();
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
    } catch (SocketException reset) {
      // That is an end too.
    }
    ByteString question = ByteString.copyFromUtf8("still there?");
    if (!LINK.request(LINK.self().id(), Service.NODE_REPORT, question, PATIENCE)
        .join()
        .equals(question)) {
      throw new AssertionError("the link answers wrongly");
    }
  }

  private static byte[] frame(int kind, int service, byte[] payload) {
    ByteBuffer frame =
        ByteBuffer.allocate(18 + payload.length)
            .putInt(payload.length)
            .put((byte) kind)
            .put((byte) service)
            .putLong(1)
            .put(payload);
    var checksum = new CRC32();
    checksum.update(frame.array(), 0, frame.position());
    return frame.putInt((int) checksum.getValue()).array();
  }
}
