package dev.warren.internal.multicast;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnsafeByteOperations;
import com.google.protobuf.WireFormat;
import dev.warren.internal.multicast.Frame.Run;
import dev.warren.internal.proto.multicast.RingProtos.RingActivity;
import dev.warren.internal.proto.multicast.RingProtos.RingAskAgain;
import dev.warren.internal.proto.multicast.RingProtos.RingFrame;
import dev.warren.internal.proto.multicast.RingProtos.RingJoin;
import dev.warren.internal.proto.multicast.RingProtos.RingOffer;
import dev.warren.internal.proto.multicast.RingProtos.RingRun;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns frames into bytes and back, sharing the payloads' bytes rather than copying them. The bytes
 * name neither the group nor the receiver. Any thread may use it.
 */
public final class FrameCodec<P> {
  private static final int FORMAT_VERSION = 1;

  /** Turns payloads into bytes and back. */
  public interface Payloads<P> {
    ByteString encode(P payload);

    /** The bytes are a slice of the frame's, and keep all of those alive. */
    P decode(ByteString bytes) throws IOException;
  }

  private final Payloads<P> payloads;

  public FrameCodec(Payloads<P> payloads) {
    this.payloads = payloads;
  }

  /** Returns a {@code RingFrame} as a rope, of which the payloads are pieces. */
  public ByteString encode(Frame<P> frame) {
    ByteString bytes = headerOf(frame).toByteString();
    for (Run<P> run : frame.runs()) {
      for (P payload : run.payloads()) {
        ByteString encoded = payloads.encode(payload);
        bytes = bytes.concat(prefixOf(encoded.size())).concat(encoded);
      }
    }
    return bytes;
  }

  /**
   * Reads a frame. Its payloads are slices of the bytes, if those are in one piece.
   *
   * @throws IOException if it is malformed, or in another version of the format
   */
  public Frame<P> decode(ByteString bytes) throws IOException {
    CodedInputStream input = bytes.newCodedInput();
    input.enableAliasing(true);
    RingFrame frame = RingFrame.parseFrom(input);
    if (frame.getFormatVersion() != FORMAT_VERSION) {
      throw malformed("has format version " + frame.getFormatVersion() + ", not " + FORMAT_VERSION);
    }
    String from = frame.getFrom();
    long version = frame.getViewVersion();
    RingOffer offer = frame.getOffer();
    return switch (frame.getKindCase()) {
      case ACTIVITY ->
          new Frame.Activity<>(from, version, runsOf(frame.getActivity().getRunsList(), frame));
      case JOIN -> new Frame.Join<>(from, version, frame.getJoin().getOfferHeld());
      case OFFER ->
          new Frame.Offer<>(
              from,
              version,
              offer.getNumber(),
              offer.getPart(),
              offer.getComplete(),
              runsOf(offer.getRunsList(), frame));
      case ASK_AGAIN -> new Frame.AskAgain<>(from, version);
      case KIND_NOT_SET -> throw malformed("is of no known kind");
    };
  }

  private RingFrame headerOf(Frame<P> frame) {
    RingFrame.Builder header =
        RingFrame.newBuilder()
            .setFormatVersion(FORMAT_VERSION)
            .setFrom(frame.from())
            .setViewVersion(frame.viewVersion());
    List<RingRun> runs = new ArrayList<>(frame.runs().size());
    for (Run<P> run : frame.runs()) {
      runs.add(
          RingRun.newBuilder()
              .setSender(run.sender())
              .setAcknowledged(run.acknowledged())
              .setLast(run.last())
              .setPayloadCount(run.payloads().size())
              .build());
    }
    if (frame instanceof Frame.Activity) {
      header.setActivity(RingActivity.newBuilder().addAllRuns(runs));
    } else if (frame instanceof Frame.Join<P> join) {
      header.setJoin(RingJoin.newBuilder().setOfferHeld(join.offerHeld()));
    } else if (frame instanceof Frame.Offer<P> offer) {
      header.setOffer(
          RingOffer.newBuilder()
              .setNumber(offer.number())
              .setPart(offer.part())
              .setComplete(offer.complete())
              .addAllRuns(runs));
    } else {
      header.setAskAgain(RingAskAgain.getDefaultInstance());
    }
    return header.build();
  }

  /** The tag and length that make the bytes after them one more of a frame's payloads. */
  private static ByteString prefixOf(int size) {
    int field = RingFrame.PAYLOADS_FIELD_NUMBER;
    int length =
        CodedOutputStream.computeTagSize(field) + CodedOutputStream.computeUInt32SizeNoTag(size);
    byte[] prefix = new byte[length];
    CodedOutputStream output = CodedOutputStream.newInstance(prefix);
    try {
      output.writeTag(field, WireFormat.WIRETYPE_LENGTH_DELIMITED);
      output.writeUInt32NoTag(size);
    } catch (IOException e) {
      throw new IllegalStateException("the prefix was sized wrongly", e);
    }
    return UnsafeByteOperations.unsafeWrap(prefix);
  }

  private List<Run<P>> runsOf(List<RingRun> encoded, RingFrame frame) throws IOException {
    List<Run<P>> runs = new ArrayList<>(encoded.size());
    int next = 0;
    for (RingRun run : encoded) {
      int count = run.getPayloadCount();
      if (count < 0 || count > frame.getPayloadsCount() - next) {
        throw malformed("has fewer payloads than its runs count");
      }
      if (run.getAcknowledged() < 0
          || run.getLast() < count
          || run.getLast() - count < run.getAcknowledged()) {
        throw malformed("has a run whose numbers do not fit together");
      }
      List<P> decoded = new ArrayList<>(count);
      for (int i = 0; i < count; i++) {
        decoded.add(payloads.decode(frame.getPayloads(next++)));
      }
      runs.add(new Run<>(run.getSender(), run.getAcknowledged(), run.getLast(), decoded));
    }
    if (next < frame.getPayloadsCount()) {
      throw malformed("has more payloads than its runs count");
    }
    return runs;
  }

  private static InvalidProtocolBufferException malformed(String fault) {
    return new InvalidProtocolBufferException("the multicast frame " + fault);
  }
}
