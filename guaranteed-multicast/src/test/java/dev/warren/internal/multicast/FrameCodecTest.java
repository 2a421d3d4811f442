package dev.warren.internal.multicast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.warren.internal.multicast.Frame.Run;
import dev.warren.internal.proto.multicast.RingProtos.RingActivity;
import dev.warren.internal.proto.multicast.RingProtos.RingFrame;
import dev.warren.internal.proto.multicast.RingProtos.RingRun;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class FrameCodecTest {
  private final FrameCodec<ByteString> codec =
      new FrameCodec<>(
          new FrameCodec.Payloads<ByteString>() {
            @Override
            public ByteString encode(ByteString payload) {
              return payload;
            }

            @Override
            public ByteString decode(ByteString bytes) {
              return bytes;
            }
          });

  @Test
  void everyKindOfFrameSurvivesTheTrip() throws IOException {
    List<Run<ByteString>> runs =
        List.of(
            new Run<>(
                "a", 3, 7, List.of(ByteString.copyFromUtf8("x".repeat(300)), ByteString.EMPTY)),
            new Run<>("b", 1, 1L << 40, List.of()),
            new Run<>("c", 0, 1, List.of(ByteString.copyFromUtf8("y"))));
    List<Frame<ByteString>> frames =
        List.of(
            new Frame.Activity<>("a", 5, runs),
            new Frame.Activity<>("a", 5, List.of()),
            new Frame.Join<>("d", 6, 2),
            new Frame.Offer<>("c", 7, 2, 1, true, runs),
            new Frame.AskAgain<>("c", 8));

    for (Frame<ByteString> frame : frames) {
      assertThat(codec.decode(codec.encode(frame))).isEqualTo(frame);
    }
  }

  @Test
  void payloadsAreSharedInBothDirections() throws IOException {
    byte[] body = new byte[1000];
    Run<ByteString> run = new Run<>("a", 0, 1, List.of(UnsafeByteOperations.unsafeWrap(body)));
    ByteString encoded = codec.encode(new Frame.Activity<>("a", 1, List.of(run)));
    body[999] = 1;
    byte[] wire = encoded.toByteArray();
    Frame<ByteString> decoded = codec.decode(UnsafeByteOperations.unsafeWrap(wire));
    wire[wire.length - 2] = 2;

    assertThat(decoded.runs().get(0).payloads().get(0).toByteArray()).endsWith(2, 1);
  }

  @Test
  void refusesWhatItCannotRead() {
    RingRun.Builder run = RingRun.newBuilder().setSender("a").setLast(1).setPayloadCount(1);

    assertRefused(RingFrame.newBuilder().setFormatVersion(2), "format version 2");
    assertRefused(RingFrame.newBuilder().setFormatVersion(1), "no known kind");
    assertRefused(activity(run), "fewer payloads");
    assertRefused(activity(run.setPayloadCount(0)).addPayloads(ByteString.EMPTY), "more payloads");
    assertRefused(activity(run.setAcknowledged(2)), "do not fit");
    assertThatIOException().isThrownBy(() -> codec.decode(ByteString.copyFromUtf8("\n\u007f")));
  }

  private static RingFrame.Builder activity(RingRun.Builder run) {
    return RingFrame.newBuilder()
        .setFormatVersion(1)
        .setActivity(RingActivity.newBuilder().addRuns(run));
  }

  private void assertRefused(RingFrame.Builder frame, String fault) {
    assertThatIOException()
        .isThrownBy(() -> codec.decode(frame.build().toByteString()))
        .withMessageContaining(fault);
  }
}
