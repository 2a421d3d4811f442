package dev.warren.internal.broker.validation;

import dev.warren.model.FieldTable;

/**
 * A queue as a client asks for it. Without {@code x-queue-type} it gets the default type.
 *
 * @param owner the connection that it is exclusive to, or empty
 */
public record QueueDeclaration(
    String vhost,
    String name,
    boolean durable,
    boolean autoDelete,
    FieldTable arguments,
    String owner,
    boolean serverNamed) {
  public QueueDeclaration(
      String vhost, String name, boolean durable, boolean autoDelete, FieldTable arguments) {
    this(vhost, name, durable, autoDelete, arguments, "", false);
  }
}
