package dev.warren.internal.conformance.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.warren.internal.proto.multicast.RingProtos.RingFrame;
import dev.warren.internal.proto.queues.ReplicaProtos.Update;
import dev.warren.internal.queues.store.PackedMessage;
import java.nio.ByteBuffer;
import java.util.List;

/** Makes what a peer sends on a pipe: sound protobuf, with any fields and values. */
final class PeerMessages {
  private static final List<Long> NUMBERS = List.of(1L, 0L, 2L, -1L, 0x7fffffffL, Long.MIN_VALUE);
  private static final List<String> WORDS = List.of("INSPECT", "PURGE", "REQUEUED", "DELETED", "");
  private static final byte[] PACKED =
      PackedMessage.of(
              "x",
              "k",
              new PackedMessage.Traits(true, 1, 5),
              ByteBuffer.allocate(2),
              UTF_8.encode("m"))
          .bytes();

  private PeerMessages() {}

  static byte[] any(FuzzedDataProvider data, Message.Builder kind) {
    byte[] bytes = fill(data, kind).toByteArray();
    return data.consumeInt(0, 7) == 7 ? Inputs.damaged(data, bytes) : bytes;
  }

  private static Message fill(FuzzedDataProvider data, Message.Builder message) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.isRepeated()) {
        for (int left = data.consumeInt(0, 2); left > 0; left--) {
          message.addRepeatedField(field, valueOf(data, message, field));
        }
      } else if (field.getName().matches("(format_)?version") && data.consumeInt(0, 15) < 15) {
        message.setField(field, 1);
      } else if (data.consumeBoolean() && (isFree(message, field) || data.consumeInt(0, 3) == 3)) {
        message.setField(field, valueOf(data, message, field));
      }
    }
    return message.build();
  }

  private static boolean isFree(Message.Builder message, FieldDescriptor field) {
    return field.getContainingOneof() == null || !message.hasOneof(field.getContainingOneof());
  }

  private static Object valueOf(
      FuzzedDataProvider data, Message.Builder in, FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case MESSAGE -> fill(data, in.newBuilderForField(field));
      case INT -> data.pickValue(NUMBERS).intValue();
      case LONG -> data.pickValue(NUMBERS);
      case BOOLEAN -> data.consumeBoolean();
      case STRING -> data.pickValue(WORDS);
      case BYTE_STRING -> ByteString.copyFrom(bytesOf(data, field.getName()));
      default -> field.getDefaultValue();
    };
  }

  private static byte[] bytesOf(FuzzedDataProvider data, String field) {
    return switch (field) {
      case "message", "messages" ->
          data.consumeInt(0, 3) == 3 ? Inputs.damaged(data, PACKED) : PACKED;
      case "ring" -> any(data, RingFrame.newBuilder());
      case "payloads" -> any(data, Update.newBuilder());
      default -> data.consumeBytes(4);
    };
  }
}
