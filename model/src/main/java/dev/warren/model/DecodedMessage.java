package dev.warren.model;

import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message that was given as values rather than read from a connection. */
record DecodedMessage(
    String routingKey,
    FieldTable headers,
    Map<MessageProperty, FieldValue> properties,
    ByteBuffer content)
    implements Message {
  @Override
  public @Nullable FieldValue property(MessageProperty property) {
    return properties.get(property);
  }

  @Override
  public ByteBuffer body() {
    return content.duplicate();
  }
}
