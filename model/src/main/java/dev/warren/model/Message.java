package dev.warren.model;

import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A message as routing sees it, whichever protocol brought it. Parts may be decoded on first use.
 */
public interface Message {
  String routingKey();

  FieldTable headers();

  /** One header, or null if it is absent. A protocol may find it without decoding the others. */
  default @Nullable FieldValue header(String name) {
    return headers().get(name);
  }

  /** One property, or null if the publisher did not set it. */
  @Nullable FieldValue property(MessageProperty property);

  /** A read-only view of the body, with a position of its own. */
  ByteBuffer body();

  /** A message with no properties and an empty body. */
  static Message of(String routingKey, FieldTable headers) {
    return of(routingKey, headers, Map.of(), ByteBuffer.allocate(0));
  }

  static Message of(
      String routingKey,
      FieldTable headers,
      Map<MessageProperty, FieldValue> properties,
      ByteBuffer body) {
    return new DecodedMessage(routingKey, headers, Map.copyOf(properties), body.asReadOnlyBuffer());
  }
}
