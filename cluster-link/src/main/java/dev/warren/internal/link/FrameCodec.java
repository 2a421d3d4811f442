package dev.warren.internal.link;

import com.google.protobuf.UnsafeByteOperations;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageCodec;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.List;
import java.util.zip.CRC32;

/**
 * Frames as bytes: payload length (4), kind (1), service (1), request id (8), payload, and a CRC-32
 * of all that (4). TCP's own checksum is too weak for data that goes on to be stored.
 */
final class FrameCodec extends ByteToMessageCodec<Frame> {
  private static final int HEADER_BYTES = 14;
  private static final int CHECKSUM_BYTES = 4;
  private static final int HELLO_BYTES_MAX = 4096;
  private static final int TLS_ALERT = 0x15;
  private static final int TLS_HANDSHAKE = 0x16;

  private final CRC32 checksum = new CRC32();
  private boolean greeted;
  private boolean broken;

  @Override
  protected void encode(ChannelHandlerContext context, Frame frame, ByteBuf out) {
    int start = out.writerIndex();
    out.ensureWritable(HEADER_BYTES + frame.payload().size() + CHECKSUM_BYTES);
    out.writeInt(frame.payload().size())
        .writeByte(frame.kind())
        .writeByte(frame.service())
        .writeLong(frame.id());
    frame.payload().asReadOnlyByteBufferList().forEach(out::writeBytes);
    out.writeInt(checksum(out, start, out.writerIndex() - start));
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (broken) {
      in.skipBytes(in.readableBytes());
      return;
    }
    if (in.readableBytes() < Integer.BYTES) {
      return;
    }
    int start = in.readerIndex();
    int length = in.getInt(start);
    if (length < 0 || length > (greeted ? ClusterLink.PAYLOAD_BYTES_MAX : HELLO_BYTES_MAX)) {
      throw fault(describeBadLength(length));
    }
    if (in.readableBytes() < HEADER_BYTES + length + CHECKSUM_BYTES) {
      return;
    }
    if (checksum(in, start, HEADER_BYTES + length) != in.getInt(start + HEADER_BYTES + length)) {
      throw fault("a frame was damaged on its way");
    }
    in.skipBytes(Integer.BYTES);
    int kind = in.readUnsignedByte();
    int service = in.readUnsignedByte();
    long id = in.readLong();
    byte[] payload = new byte[length];
    in.readBytes(payload).skipBytes(CHECKSUM_BYTES);
    greeted = true;
    out.add(new Frame(kind, service, id, UnsafeByteOperations.unsafeWrap(payload)));
  }

  private String describeBadLength(int length) {
    if (greeted) {
      return "a frame of " + Integer.toUnsignedString(length) + " bytes is past the limit";
    }
    int first = length >>> 24;
    return first == TLS_HANDSHAKE || first == TLS_ALERT
        ? "the peer uses TLS and this node does not; set cluster.tls.* on every node"
        : "the peer does not speak Warren's cluster protocol";
  }

  private CorruptedFrameException fault(String reason) {
    broken = true;
    return new CorruptedFrameException(reason);
  }

  private int checksum(ByteBuf bytes, int start, int length) {
    checksum.reset();
    checksum.update(bytes.nioBuffer(start, length));
    return (int) checksum.getValue();
  }
}
