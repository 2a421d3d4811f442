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

  private final QueueFrame.Builder frame = QueueFrame.newBuilder().setVersion(VERSION);
  private final IdentityHashMap<PackedMessage, Integer> positions = new IdentityHashMap<>();
  private long bytes;

  /** A frame that has been read. */
  record Incoming(List<PackedMessage> messages, List<Operation> operations) {}

  int positionOf(PackedMessage message) {
    Integer known = positions.putIfAbsent(message, positions.size());
    if (known != null) {
      bytes++;
      return known;
    }
    frame.addMessages(UnsafeByteOperations.unsafeWrap(message.bytes()));
    bytes += message.size();
    return positions.size() - 1;
  }

  void add(Operation.Builder operation) {
    frame.addOperations(operation);
    bytes += OPERATION_BYTES;
  }

  boolean isFull() {
    return bytes >= FULL_BYTES;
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
