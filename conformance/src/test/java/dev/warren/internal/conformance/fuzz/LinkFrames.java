package dev.warren.internal.conformance.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.broker.remote.ServerEnd;
import dev.warren.internal.broker.replicas.ReplicaFrameAccess;
import dev.warren.internal.link.ClusterLink;
import dev.warren.internal.link.LinkSettings;
import dev.warren.internal.link.NodeId;
import dev.warren.internal.link.Peer;
import dev.warren.internal.link.Pipe;
import dev.warren.internal.link.Service;
import dev.warren.internal.multicast.FrameCodec;
import dev.warren.internal.proto.link.LinkProtos.Hello;
import dev.warren.internal.proto.queues.Remote.QueueFrame;
import dev.warren.internal.proto.queues.ReplicaProtos.Note;
import dev.warren.internal.proto.queues.ReplicaProtos.ReplicaFrame;
import dev.warren.internal.proto.queues.ReplicaProtos.Update;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Whatever a peer sends to a link's port, with right checksums or not, its connection ends and the
 * link still answers. A pipe gives its messages as they were sent, to the real readers of frames.
 */
public final class LinkFrames {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final int HELLO = 1;
  private static final int PART = 6;
  private static final int LAST_PART = 7;
  private static final int QUEUES = 12;
  private static final int REPLICATION = 16;
  private static final Queue<ByteString> RECEIVED = new ConcurrentLinkedQueue<>();
  private static final Queue<Throwable> FAULTS = new ConcurrentLinkedQueue<>();
  private static final FrameCodec<Update> RING =
      new FrameCodec<>(
          new FrameCodec.Payloads<>() {
            @Override
            public ByteString encode(Update update) {
              return update.toByteString();
            }

            @Override
            public Update decode(ByteString bytes) throws IOException {
              return Update.parseFrom(bytes);
            }
          });
  private static final ClusterLink LINK = listen();

  private LinkFrames() {}

  private static ClusterLink listen() {
    var link =
        new ClusterLink(NodeId.fresh("target"), LinkSettings.loopback(), new SimpleMeterRegistry());
    link.serve(
        Service.NODE_REPORT, (sender, request) -> CompletableFuture.completedFuture(request));
    var threads =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("pipes", true), NioIoHandler.newFactory());
    link.servePipes(
        Service.QUEUES,
        threads,
        (peer, loop) ->
            new Watched(
                new ServerEnd(
                    Lanes.of(loop),
                    id -> CompletableFuture.completedFuture(new EndedQueue(End.DELETED)))));
    link.servePipes(Service.REPLICATION, threads, (peer, loop) -> new Watched(null));
    return link;
  }

  /** Without an end for queues, it reads frames between replicas. */
  private record Watched(@Nullable ServerEnd end) implements Pipe.Listener {
    @Override
    public void onOpen(Pipe pipe) {
      if (end != null) {
        end.onOpen(pipe);
      }
    }

    @Override
    public void onMessage(ByteString message) throws InvalidProtocolBufferException {
      RECEIVED.add(message);
      try {
        if (end != null) {
          end.onMessage(message);
        } else {
          ReplicaFrameAccess.read(message).getNotesList().forEach(LinkFrames::readRing);
        }
      } catch (Error exhausted) {
        // The link would take it for the peer's nonsense, as it does an exception.
        FAULTS.add(exhausted);
        throw exhausted;
      }
    }

    @Override
    public void onWritable() {}

    @Override
    public void onClosed(String reason) {
      if (end != null) {
        end.onClosed(reason);
      }
    }
  }

  private static void readRing(Note note) {
    try {
      var frame = RING.decode(note.getRing());
      if (!RING.decode(RING.encode(frame)).equals(frame)) {
        throw new AssertionError(frame + " is read back as another");
      }
    } catch (IOException refusal) {
      // That is the way to refuse.
    } catch (RuntimeException e) {
      FAULTS.add(e);
    }
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider data) throws IOException {
    RECEIVED.clear();
    if (data.consumeBoolean()) {
      talkOnPipe(data);
    } else {
      talkNonsense(data);
    }
    if (!FAULTS.isEmpty()) {
      throw new AssertionError(FAULTS.remove());
    }
    ByteString question = ByteString.copyFromUtf8("still there?");
    if (!LINK.request(LINK.self().id(), Service.NODE_REPORT, question, PATIENCE)
        .join()
        .equals(question)) {
      throw new AssertionError("the link answers wrongly");
    }
  }

  private static void talkOnPipe(FuzzedDataProvider data) throws IOException {
    boolean queues = data.consumeBoolean();
    var sent = new ByteArrayOutputStream();
    sent.write('P');
    sent.writeBytes(frame(HELLO, 0, hello(queues ? QUEUES : REPLICATION)));
    List<ByteString> messages = new ArrayList<>();
    for (int left = data.consumeInt(1, 3); left > 0; left--) {
      byte[] message =
          PeerMessages.any(data, queues ? QueueFrame.newBuilder() : ReplicaFrame.newBuilder());
      messages.add(ByteString.copyFrom(message));
      int from = 0;
      for (int parts = data.consumeInt(0, 2); parts > 0; parts--) {
        int to = data.consumeInt(from, message.length);
        sent.writeBytes(frame(PART, 0, Arrays.copyOfRange(message, from, to)));
        from = to;
      }
      sent.writeBytes(frame(LAST_PART, 0, Arrays.copyOfRange(message, from, message.length)));
    }
    send(sent.toByteArray());
    // Any one of them may end the pipe.
    List<ByteString> received = List.copyOf(RECEIVED);
    if (received.isEmpty() || !received.equals(messages.subList(0, received.size()))) {
      throw new AssertionError("the pipe gave " + received + " for " + messages);
    }
  }

  private static void talkNonsense(FuzzedDataProvider data) throws IOException {
    var sent = new ByteArrayOutputStream();
    if (data.consumeBoolean()) {
      sent.write('P');
    }
    byte[] hello = hello(data.pickValue(List.of(0, QUEUES, REPLICATION)));
    sent.writeBytes(frame(HELLO, 0, data.consumeBoolean() ? Inputs.damaged(data, hello) : hello));
    for (int frames = data.consumeInt(0, 5); frames > 0; frames--) {
      sent.writeBytes(
          frame(
              data.consumeInt(0, 8),
              data.consumeInt(0, 20),
              data.consumeBytes(data.consumeInt(0, 32))));
    }
    send(data.consumeBoolean() ? Inputs.damaged(data, sent.toByteArray()) : sent.toByteArray());
  }

  private static void send(byte[] bytes) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), LINK.self().address().port())) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      socket.setSoLinger(true, 0);
      socket.getOutputStream().write(bytes);
      socket.shutdownOutput();
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
    } catch (SocketException reset) {
      // That is an end too.
    }
  }

  private static byte[] hello(int pipeService) {
    return Hello.newBuilder()
        .setVersionMin(1)
        .setVersionMax(1)
        .setSender(new Peer(new NodeId("caller", "1"), LINK.self().address()).toRef())
        .setPipeService(pipeService)
        .build()
        .toByteArray();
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
