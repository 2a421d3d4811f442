package dev.warren.internal.broker.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.warren.internal.broker.messaging.Lanes;
import dev.warren.internal.proto.queues.Remote.Operation;
import dev.warren.internal.proto.queues.Remote.Publish;
import dev.warren.internal.proto.queues.Remote.QueueFrame;
import dev.warren.internal.queues.End;
import dev.warren.internal.queues.EndedQueue;
import dev.warren.internal.queues.Lane;
import dev.warren.internal.queues.QueueEndedException;
import dev.warren.internal.queues.QueueHandle;
import dev.warren.internal.queues.QueueRequest;
import dev.warren.internal.queues.QueueStatus;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A frame that makes no sense ends its pipe, and leaves nobody waiting. */
class BadQueueFrameTest {
  private final EventLoop thread = new DefaultEventLoop();
  private final Lane lane = Lanes.of(thread);

  @AfterEach
  void stop() {
    thread.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
  }

  /** As the link does, it closes the pipe if the listener throws. */
  private FakePipe deliver(PipeEnd end, ByteString frame) {
    var pipe = new FakePipe(end);
    thread
        .submit(
            () -> {
              end.onOpen(pipe);
              try {
                end.onMessage(frame);
              } catch (InvalidProtocolBufferException | RuntimeException e) {
                pipe.close(e.toString());
              }
            })
        .syncUninterruptibly();
    return pipe;
  }

  private static ByteString frameOf(Operation.Builder operation) {
    return QueueFrame.newBuilder()
        .setVersion(1)
        .addOperations(operation.setId(1))
        .build()
        .toByteString();
  }

  static List<ByteString> badFrames() {
    return List.of(
        ByteString.copyFromUtf8("not protobuf"),
        QueueFrame.newBuilder().setVersion(2).build().toByteString(),
        QueueFrame.newBuilder()
            .setVersion(1)
            .addMessages(ByteString.copyFrom(new byte[40]))
            .build()
            .toByteString(),
        frameOf(Operation.newBuilder()),
        frameOf(Operation.newBuilder().setAsk("EXPLODE")),
        frameOf(Operation.newBuilder().setEnded("MELTED")),
        frameOf(Operation.newBuilder().setPublished(ByteString.EMPTY)),
        frameOf(Operation.newBuilder().setPublish(Publish.newBuilder().addMessages(7))));
  }

  @ParameterizedTest
  @MethodSource("badFrames")
  void theQueuesNodeHangsUpEvenIfItFindsTheQueueLater(ByteString frame) {
    var found = new CompletableFuture<QueueHandle>();
    FakePipe pipe = deliver(new ServerEnd(lane, id -> found), frame);
    found.complete(new EndedQueue(End.DELETED));
    assertThat(pipe.closed).succeedsWithin(Duration.ofSeconds(20));
  }

  @ParameterizedTest
  @MethodSource("badFrames")
  void theAskingNodeFailsWhatWasUnderWay(ByteString frame) {
    var end = new ClientEnd(lane, reason -> {});
    var answer = new CompletableFuture<QueueStatus>();
    lane.execute(() -> end.ask(1, QueueRequest.INSPECT, answer));
    deliver(end, frame);
    assertThatThrownBy(() -> answer.get(20, TimeUnit.SECONDS))
        .hasCauseInstanceOf(QueueEndedException.class);
  }
}
