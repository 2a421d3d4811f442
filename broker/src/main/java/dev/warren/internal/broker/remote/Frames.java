package dev.warren.internal.broker.remote;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnsafeByteOperations;
import dev.warren.internal.proto.queues.Remote.Operation;
import dev.warren.internal.proto.queues.Remote.QueueFrame;
import dev.warren.internal.queues.store.PackedMessage;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Builds and reads a pipe's frames. A message is sent once, however many operations name it. */
final class Frames {
  private static final int VERSION = 1;
  private static final int FULL_BYTES = 256 << 10;
  private static final int OPERATION_BYTES = 32;

  /**
   * A frame grows past full only to spare messages a second trip, and with new ones only to this.
   */
  private static final int SHARING_BYTES_MAX = 32 << 20;

  private final QueueFrame.Builder frame = QueueFrame.newBuilder().setVersion(VERSION);
  private final IdentityHashMap<PackedMessage, Integer> positions = new IdentityHashMap<>();
  private long messageBytes;
  private long operationBytes;

  /** A frame that has been read. */
  record Incoming(List<PackedMessage> messages, List<Operation> operations) {}

  int positionOf(PackedMessage message) {
    Integer known = positions.putIfAbsent(message, positions.size());
    if (known != null) {
      operationBytes++;
      return known;
    }
    frame.addMessages(UnsafeByteOperations.unsafeWrap(message.bytes()));
    messageBytes += message.size();
    return positions.size() - 1;
  }

  void add(Operation.Builder operation) {
    frame.addOperations(operation);
    operationBytes += OPERATION_BYTES;
  }

  /** Whether the next operation, which publishes these messages or none, belongs in this frame. */
  boolean takes(List<PackedMessage> published) {
    if (messageBytes + operationBytes < FULL_BYTES) {
      return true;
    }
    boolean shares = false;
    long newBytes = 0;
    for (PackedMessage message : published) {
      if (positions.containsKey(message)) {
        shares = true;
      } else {
        newBytes += message.size();
      }
    }
    return shares
        && operationBytes < FULL_BYTES
        && (newBytes == 0 || messageBytes + newBytes <= SHARING_BYTES_MAX);
  }

  ByteString finish() {
    return frame.build().toByteString();
  }

  static Incoming read(ByteString bytes) throws InvalidProtocolBufferException {
    var input = bytes.newCodedInput();
    input.enableAliasing(true);
    QueueFrame frame = QueueFrame.parser().parseFrom(input);
    if (frame.getVersion() != VERSION) {
      throw new InvalidProtocolBufferException(
          "a frame about queues has version " + frame.getVersion() + ", not " + VERSION);
    }
    List<PackedMessage> messages = new ArrayList<>(frame.getMessagesCount());
    frame.getMessagesList().forEach(each -> messages.add(new PackedMessage(each.toByteArray())));
    return new Incoming(messages, frame.getOperationsList());
  }
}
