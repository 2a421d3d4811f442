package dev.warren.internal.amqp.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.broker.session.Publish;
import dev.warren.internal.queues.store.PackedMessage;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ContentAssemblerTest implements ContentAssembler.Handler {
  private static final int BODY_BYTES_MAX = 1 << 20;

  private final ContentAssembler assembler = new ContentAssembler(BODY_BYTES_MAX, this);
  private final List<PackedMessage> messages = new ArrayList<>();
  private final List<ReplyCode> refusals = new ArrayList<>();

  @Override
  public void onPublish(Publish publish) {
    messages.add(publish.message());
  }

  @Override
  public void onRefused(AmqpException refusal) {
    refusals.add(refusal.code());
  }

  private void announce(long bodyBytes, int flags, boolean reserve) {
    assembler.onPublish(Unpooled.buffer().writeZero(5));
    assembler.onHeader(
        Unpooled.buffer()
            .writeShort(Method.BASIC_CLASS)
            .writeShort(0)
            .writeLong(bodyBytes)
            .writeShort(flags),
        reserve);
  }

  @Test
  void roomGrowsWithWhatHasComeAndEndsAtTheExactSize() {
    byte[] body = new byte[BODY_BYTES_MAX];
    new Random(1).nextBytes(body);
    announce(body.length, 0, false);
    for (int at = 0; at < body.length; at += 4096) {
      assertThat(assembler.heldBytes()).isLessThan(6 * at + 100);
      assembler.onBody(Unpooled.wrappedBuffer(body, at, 4096));
    }
    assertThat(messages).extracting(PackedMessage::body).containsExactly(ByteBuffer.wrap(body));
    assertThat(assembler.heldBytes()).isZero();
  }

  @Test
  void aBodyThatIsTooLargeIsPassedOverWithoutBeingHeld() {
    announce(BODY_BYTES_MAX + 1, 0, true);
    assembler.onBody(Unpooled.wrappedBuffer(new byte[BODY_BYTES_MAX]));
    assertThat(assembler.heldBytes()).isZero();
    assembler.onBody(Unpooled.wrappedBuffer(new byte[1]));
    assertThat(assembler.isInMessage()).isFalse();
    assertThat(refusals).containsExactly(ReplyCode.PRECONDITION_FAILED);
    assertThat(messages).isEmpty();
  }

  @Test
  void flagsThatNameNoPropertyAreNotPassedOn() {
    announce(0, 3, true);
    assertThat(messages.get(0).properties().getShort()).isZero();
  }
}
