package dev.warren.internal.routing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import java.nio.ByteBuffer;
import java.util.Map;

/** A message that counts how its parts are read. */
final class WatchedMessage implements Message {
  private final Message message;
  int headerReads;
  int tableReads;
  int bodyReads;

  WatchedMessage(String key, FieldTable headers, String body) {
    message = Message.of(key, headers, Map.of(), ByteBuffer.wrap(body.getBytes(UTF_8)));
  }

  @Override
  public String routingKey() {
    return message.routingKey();
  }

  @Override
  public FieldTable headers() {
    tableReads++;
    return message.headers();
  }

  @Override
  public FieldValue header(String name) {
    headerReads++;
    return message.header(name);
  }

  @Override
  public FieldValue property(MessageProperty property) {
    return message.property(property);
  }

  @Override
  public ByteBuffer body() {
    bodyReads++;
    return message.body();
  }
}
