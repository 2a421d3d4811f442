package dev.warren.internal.broker.remote;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.queues.Publication;
import dev.warren.internal.queues.store.PackedMessage;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The peer stores a body once for each frame that brings it. */
class RemoteFanOutTest {
  private static PackedMessage large() {
    return PackedMessage.of(
        "",
        "key",
        new PackedMessage.Traits(true, 0, PackedMessage.NO_TTL),
        ByteBuffer.allocate(2),
        ByteBuffer.allocate(300_000));
  }

  @Test
  void aLargeMessageTravelsOnceForAllItsQueues() throws InvalidProtocolBufferException {
    List<Frames.Incoming> frames = publish(Collections.nCopies(100, List.of(large())));

    assertThat(frames).hasSize(1);
    assertThat(frames.get(0).messages()).hasSize(1);
    assertThat(frames.get(0).operations()).hasSize(100);
  }

  @Test
  void soDoMessagesWhoseQueuesOverlap() throws InvalidProtocolBufferException {
    PackedMessage first = large();
    PackedMessage second = large();

    assertThat(publish(List.of(List.of(first), List.of(first, second), List.of(second))))
        .extracting(frame -> frame.messages().size())
        .containsExactly(2);
  }

  @Test
  void unrelatedMessagesDoNotSwellAFrame() throws InvalidProtocolBufferException {
    assertThat(publish(Stream.generate(() -> List.of(large())).limit(3).toList())).hasSize(3);
  }

  /** Gives each batch to a queue of its own. */
  private static List<Frames.Incoming> publish(List<List<PackedMessage>> batches)
      throws InvalidProtocolBufferException {
    EventLoop thread = new DefaultEventLoop();
    var end = new ClientEnd(Lanes.of(thread), reason -> {});
    var pipe = new FakePipe(end);
    thread
        .submit(
            () -> {
              end.onOpen(pipe);
              for (int queue = 0; queue < batches.size(); queue++) {
                end.publish(queue, new Publication(batches.get(queue), true, false, refused -> {}));
              }
              end.onWritable();
            })
        .syncUninterruptibly();
    thread.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    List<Frames.Incoming> frames = new ArrayList<>();
    for (ByteString frame : pipe.sent) {
      frames.add(Frames.read(frame));
    }
    return frames;
  }
}
