package dev.warren.internal.benchmarks.codec;

import dev.warren.internal.amqp.codec.AmqpException;
import dev.warren.internal.amqp.codec.AmqpFormat;
import dev.warren.internal.amqp.codec.ContentAssembler;
import dev.warren.internal.amqp.codec.Frame;
import dev.warren.internal.amqp.codec.FrameDecoder;
import dev.warren.internal.amqp.codec.Method;
import dev.warren.internal.amqp.codec.Strings;
import dev.warren.internal.amqp.codec.Tables;
import dev.warren.internal.broker.session.Publish;
import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Decoding a publish from its frames, and reading and writing its five headers. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class CodecBenchmark {
  private static final int FRAME_BYTES_MAX = 128 << 10;
  private static final String EXCHANGE = "orders";
  private static final String KEY = "orders.eu.created";
  private static final FieldTable HEADERS =
      FieldTable.copyOf(
          Map.of(
              "amount", FieldValue.of(250L),
              "path", FieldValue.of("/u1/cart"),
              "region", FieldValue.of("eu"),
              "user", FieldValue.of("u1"),
              "zone", FieldValue.of("eu")));

  private final ByteBuf table = Unpooled.directBuffer();
  private final ByteBuf out = Unpooled.directBuffer();

  /** The frames of one publish, and one channel that takes them. */
  @State(Scope.Thread)
  public static class Inbound implements FrameDecoder.Handler, ContentAssembler.Handler {
    @Param({"16", "1000", "100000"})
    public int bodyBytes;

    private final ByteBuf frames = Unpooled.directBuffer();
    private final FrameDecoder decoder = new FrameDecoder(FRAME_BYTES_MAX, this);
    private final ContentAssembler assembler = new ContentAssembler(Integer.MAX_VALUE, this);
    private Publish last;

    @Setup
    public void encode() {
      PackedMessage message =
          new AmqpFormat()
              .pack(
                  EXCHANGE, KEY, FieldTable.of("headers", HEADERS), ByteBuffer.allocate(bodyBytes));
      ByteBuf method = Unpooled.buffer().writeInt(Method.BASIC_PUBLISH.id()).writeShort(0);
      Strings.writeShort(method, EXCHANGE);
      Strings.writeShort(method, KEY);
      add(Frame.METHOD, method.writeByte(0));
      add(
          Frame.HEADER,
          Unpooled.buffer()
              .writeShort(Method.BASIC_CLASS)
              .writeShort(0)
              .writeLong(bodyBytes)
              .writeBytes(message.properties()));
      add(Frame.BODY, Unpooled.wrappedBuffer(message.body()));
      decoder.step(Unpooled.copyLong(Frame.PROTOCOL_HEADER));
      if (!Arrays.equals(decode().message().bytes(), message.bytes())) {
        throw new IllegalStateException("the frames do not decode to their message");
      }
    }

    private void add(int type, ByteBuf payload) {
      frames
          .writeByte(type)
          .writeShort(1)
          .writeInt(payload.readableBytes())
          .writeBytes(payload)
          .writeByte(Frame.END);
    }

    Publish decode() {
      frames.readerIndex(0);
      while (frames.isReadable()) {
        decoder.step(frames);
      }
      return last;
    }

    @Override
    public void onProtocolHeader(boolean supported) {}

    @Override
    public void onFrame(int type, int channel, ByteBuf payload) {
      switch (type) {
        case Frame.METHOD -> assembler.onPublish(payload.skipBytes(Integer.BYTES));
        case Frame.HEADER -> assembler.onHeader(payload, true);
        default -> assembler.onBody(payload);
      }
    }

    @Override
    public void onPublish(Publish publish) {
      last = publish;
    }

    @Override
    public void onRefused(AmqpException refusal) {
      throw refusal;
    }
  }

  @Setup
  public void encode() {
    Tables.write(table, HEADERS);
  }

  @Benchmark
  public Publish decodePublish(Inbound inbound) {
    return inbound.decode();
  }

  @Benchmark
  public FieldTable readHeaders() {
    return Tables.read(table.readerIndex(0));
  }

  @Benchmark
  public ByteBuf writeHeaders() {
    Tables.write(out.clear(), HEADERS);
    return out;
  }
}
