package dev.warren.internal.topology;

import static dev.warren.internal.common.UserText.quote;

import dev.warren.model.Destination;
import dev.warren.model.FieldValue;

/** How messages name things, in RabbitMQ's words. */
public final class Labels {
  public static final String DEFAULT_EXCHANGE_REFUSED =
      "operation not permitted on the default exchange";

  private Labels() {}

  public static String vhost(String name) {
    return "vhost " + quote(name);
  }

  public static String user(String name) {
    return "user " + quote(name);
  }

  public static String exchange(String vhost, String name) {
    return inVhost("exchange", vhost, name);
  }

  public static String queue(String vhost, String name) {
    return inVhost("queue", vhost, name);
  }

  public static String reservedName(String kind, String name) {
    return kind + " name " + quote(name) + " contains reserved prefix 'amq.*'";
  }

  public static String locked(Queue queue) {
    return "cannot obtain exclusive access to locked "
        + queue(queue.vhost(), queue.name())
        + ". It could be originally declared on another connection or the exclusive property value does not match that of the original declaration.";
  }

  public static String destination(String vhost, Destination destination) {
    return destination.kind() == Destination.Kind.QUEUE
        ? queue(vhost, destination.name())
        : exchange(vhost, destination.name());
  }

  public static String inVhost(String kind, String vhost, String name) {
    return kind + " " + quote(name) + " in " + vhost(vhost);
  }

  /** The AMQP name of a value's type. */
  public static String typeOf(FieldValue value) {
    return switch (FieldCodec.toProto(value).getKindCase()) {
      case TEXT -> "longstr";
      case INTEGER -> "long";
      case BOOLEAN -> "bool";
      case REAL -> "double";
      case DECIMAL -> "decimal";
      case TIMESTAMP -> "timestamp";
      case BINARY -> "binary";
      case ARRAY -> "array";
      case TABLE -> "table";
      case KIND_NOT_SET -> "void";
    };
  }

  /** A value in quotes. */
  public static String value(FieldValue value) {
    if (value instanceof FieldValue.Text text) {
      return quote(text.value());
    } else if (value instanceof FieldValue.Int number) {
      return quote(Long.toString(number.value()));
    } else if (value instanceof FieldValue.Real number) {
      return quote(Double.toString(number.value()));
    } else if (value instanceof FieldValue.Bool flag) {
      return quote(Boolean.toString(flag.value()));
    }
    return "a value of type " + quote(typeOf(value));
  }
}
