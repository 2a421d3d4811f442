package dev.warren.internal.broker.messaging;

import dev.warren.internal.queues.store.PackedMessage;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.nio.ByteBuffer;

/**
 * Reads and edits the properties in a {@link PackedMessage}. Properties are a table under the names
 * that AMQP 0-9-1 gives them, such as {@code content_type}. Stateless.
 */
public interface MessageFormat {
  String HEADERS = "headers";
  String EXPIRATION = "expiration";
  String REPLY_TO = "reply_to";

  /** For routing. It decodes only what is asked of it, and belongs to one thread. */
  Message view(PackedMessage message, String routingKey);

  FieldTable properties(PackedMessage message);

  /** Encodes the properties. Each property or header that is as it was keeps its bytes. */
  ByteBuffer edit(PackedMessage original, FieldTable properties);

  /** Refuses unknown or ill-typed properties with {@code INVALID_ARGUMENT}. */
  PackedMessage pack(String exchange, String routingKey, FieldTable properties, ByteBuffer body);

  default PackedMessage with(PackedMessage message, String property, FieldValue value) {
    return message.withProperties(edit(message, properties(message).with(property, value)));
  }

  static FieldTable headersIn(FieldTable properties) {
    return properties.get(HEADERS) instanceof FieldTable headers ? headers : FieldTable.EMPTY;
  }
}
