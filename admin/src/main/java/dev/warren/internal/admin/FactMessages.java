package dev.warren.internal.admin;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.warren.internal.topology.FieldCodec;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.types.v1.Fields;

/** Fills one of the API's messages from facts that have the names of its fields. */
final class FactMessages {
  private FactMessages() {}

  /** A fact with no field, as from a node of a later release, is passed over. */
  static <B extends Message.Builder> B fill(B message, FieldTable facts) {
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      FieldValue fact = facts.get(field.getName());
      if (fact instanceof FieldValue.Array array) {
        array
            .values()
            .forEach(each -> message.addRepeatedField(field, valueOf(message, field, each)));
      } else if (fact != null) {
        message.setField(field, valueOf(message, field, fact));
      }
    }
    return message;
  }

  private static Object valueOf(Message.Builder message, FieldDescriptor field, FieldValue fact) {
    return switch (field.getJavaType()) {
      case STRING -> ((FieldValue.Text) fact).value();
      case BOOLEAN -> ((FieldValue.Bool) fact).value();
      case INT -> (int) ((FieldValue.Int) fact).value();
      case LONG -> ((FieldValue.Int) fact).value();
      case MESSAGE ->
          field.getMessageType().equals(Fields.Table.getDescriptor())
              ? FieldCodec.toProto((FieldTable) fact)
              : fill(message.newBuilderForField(field), (FieldTable) fact).build();
      default -> throw new IllegalArgumentException("no fact fits " + field.getFullName());
    };
  }
}
