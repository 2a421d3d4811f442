package dev.warren.internal.amqp.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.warren.internal.broker.messaging.MessageFormat;
import dev.warren.internal.broker.session.Publish;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** What holds for any bytes at all. The property tests and the fuzzer share these. */
public final class CodecRules {
  private static final int FRAME_BYTES_MAX = 131_072;
  private static final int BODY_BYTES_MAX = 16 << 20;
  private static final int ALLOCATED_PER_BYTE_MAX = 256;
  private static final int ALLOCATED_SPARE_BYTES = 256 << 10;
  private static final AmqpFormat FORMAT = new AmqpFormat();

  private CodecRules() {}

  /** Takes what follows the protocol header. However it is split, it means the same. */
  public static void checkFrames(byte[] stream) {
    byte[] bytes =
        ByteBuffer.allocate(Long.BYTES + stream.length)
            .putLong(Frame.PROTOCOL_HEADER)
            .put(stream)
            .array();
    List<String> whole = decode(bytes, () -> bytes.length);
    var cuts = new Random(Arrays.hashCode(stream));
    assertThat(decode(bytes, () -> 1)).isEqualTo(whole);
    assertThat(decode(bytes, () -> 1 + cuts.nextInt(40))).isEqualTo(whole);
    checkAllocation(bytes.length, () -> decode(bytes, () -> bytes.length));
  }

  /** Takes a table without its length. */
  public static void checkTable(byte[] fields) {
    ByteBuf sized = Unpooled.buffer().writeInt(fields.length).writeBytes(fields);
    Optional<FieldTable> read = unlessRefused(() -> Tables.read(sized.duplicate()));
    Optional<Boolean> checked =
        unlessRefused(
            () -> {
              Tables.check(sized.duplicate());
              return true;
            });
    assertThat(checked.isPresent()).as("check and read agree").isEqualTo(read.isPresent());
    checkAllocation(fields.length, () -> unlessRefused(() -> Tables.read(sized.duplicate())));
    if (read.isEmpty()) {
      return;
    }
    FieldTable table = read.get();
    ByteBuf rewritten = Unpooled.buffer();
    Tables.rewrite(rewritten, Unpooled.wrappedBuffer(fields), table);
    assertThat(rewritten).as("a table that is not changed keeps its bytes").isEqualTo(sized);
    // A name that was not UTF-8 cannot be spelt, so it is only ever carried along.
    if (!table.toString().contains("\uFFFD")) {
      table.forEach(
          (name, value) -> assertThat(Tables.find(sized.duplicate(), name)).isEqualTo(value));
      ByteBuf written = Unpooled.buffer();
      Tables.write(written, table);
      assertThat(Tables.read(written)).isEqualTo(table);
    }
  }

  /** Takes properties, from their flags on. Those that are accepted can be read and edited. */
  public static void checkProperties(byte[] bytes) {
    ByteBuf in = Unpooled.wrappedBuffer(bytes);
    unlessRefused(() -> CheckedProperties.read(in))
        .ifPresent(
            checked ->
                checkMessage(
                    PackedMessage.of(
                        "x",
                        "k",
                        checked.traits(),
                        ByteBuffer.wrap(bytes, 0, in.readerIndex()),
                        UTF_8.encode("body"))));
  }

  private static void checkMessage(PackedMessage message) {
    FieldTable properties = FORMAT.properties(message);
    FieldTable headers = MessageFormat.headersIn(properties);
    Message view = FORMAT.view(message, "k");
    assertThat(view.header("CC")).isEqualTo(headers.get("CC"));
    assertThat(view.headers()).isEqualTo(headers);
    for (MessageProperty property : MessageProperty.values()) {
      assertThat(view.property(property))
          .isEqualTo(properties.get(Property.valueOf(property.name()).key));
    }
    assertThat(FORMAT.edit(message, properties).slice().position(Short.BYTES))
        .as("properties that are not changed keep their bytes")
        .isEqualTo(message.properties().slice().position(Short.BYTES));
    FieldTable changed =
        properties
            .without(MessageFormat.EXPIRATION)
            .with(MessageFormat.HEADERS, headers.without("BCC").with("a", FieldValue.of("edited")));
    PackedMessage edited = message.withProperties(FORMAT.edit(message, changed));
    assertThat(FORMAT.properties(edited)).isEqualTo(changed);
    assertThat(edited.body()).isEqualTo(message.body());
  }

  /** The frames and messages in the bytes, and what ended them. */
  static List<String> decode(byte[] bytes, IntSupplier readBytes) {
    var recorder = new Recorder();
    var decoder = new FrameDecoder(FRAME_BYTES_MAX, recorder);
    try {
      for (int at = 0; at < bytes.length; ) {
        ByteBuf read =
            Unpooled.wrappedBuffer(bytes, at, Math.min(readBytes.getAsInt(), bytes.length - at));
        at += read.readableBytes();
        while (read.isReadable()) {
          decoder.step(read);
        }
      }
    } catch (FrameDecoder.BrokenFraming broken) {
      recorder.seen.add(broken.refusal().replyText());
    }
    recorder.messages.forEach(CodecRules::checkMessage);
    return recorder.seen;
  }

  private static <T> Optional<T> unlessRefused(Supplier<T> decoding) {
    try {
      return Optional.of(decoding.get());
    } catch (AmqpException | IndexOutOfBoundsException refused) {
      return Optional.empty();
    }
  }

  /** The work must have run before, so that loading classes is not counted. */
  private static void checkAllocation(int inputBytes, Runnable work) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    work.run();
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .as("bytes allocated for %d bytes of input", inputBytes)
        .isLessThan(ALLOCATED_SPARE_BYTES + (long) ALLOCATED_PER_BYTE_MAX * inputBytes);
  }

  /** Treats all frames as one channel's, and like a connection heeds none after a refusal. */
  private static final class Recorder implements FrameDecoder.Handler, ContentAssembler.Handler {
    final List<String> seen = new ArrayList<>();
    final List<PackedMessage> messages = new ArrayList<>();
    private final ContentAssembler assembler = new ContentAssembler(BODY_BYTES_MAX, this);
    private boolean refused;

    @Override
    public void onProtocolHeader(boolean supported) {
      seen.add("supported " + supported);
    }

    @Override
    public void onFrame(int type, int channel, ByteBuf payload) {
      seen.add(type + " on " + channel + ": " + ByteBufUtil.hexDump(payload));
      refused = refused || unlessRefused(() -> assemble(type, channel % 2 == 1, payload)).isEmpty();
    }

    private boolean assemble(int type, boolean reserve, ByteBuf payload) {
      if (type == Frame.HEADER) {
        assembler.onHeader(payload, reserve);
      } else if (type == Frame.BODY) {
        assembler.onBody(payload);
      } else if (type == Frame.METHOD) {
        assembler.onAnyMethod();
        if (Method.read(payload) == Method.BASIC_PUBLISH) {
          assembler.onPublish(payload);
        }
      }
      return true;
    }

    @Override
    public void onPublish(Publish publish) {
      messages.add(publish.message());
      seen.add("message " + ByteBufUtil.hexDump(publish.message().bytes()));
    }

    @Override
    public void onRefused(AmqpException refusal) {
      seen.add(refusal.replyText());
    }
  }
}
