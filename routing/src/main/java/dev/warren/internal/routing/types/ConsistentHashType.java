package dev.warren.internal.routing.types;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.model.Binding;
import dev.warren.model.Exchange;
import dev.warren.model.FieldValue;
import dev.warren.model.MessageProperty;
import dev.warren.routing.BindingIndex;
import dev.warren.routing.ExchangeType;
import java.util.Map;

/** Sends each message to one destination, chosen by a hash and the bindings' weights. */
public final class ConsistentHashType implements ExchangeType {
  private static final String HEADER = "hash-header";
  private static final String PROPERTY = "hash-property";
  private static final Map<String, MessageProperty> PROPERTIES =
      Map.of(
          "correlation_id", MessageProperty.CORRELATION_ID,
          "message_id", MessageProperty.MESSAGE_ID,
          "timestamp", MessageProperty.TIMESTAMP);

  @Override
  public String name() {
    return "x-consistent-hash";
  }

  @Override
  public void validateExchange(Exchange exchange) {
    newIndex(exchange);
  }

  @Override
  public void validateBinding(Exchange exchange, Binding binding) {
    ConsistentHashIndex.weight(binding);
  }

  @Override
  public BindingIndex newIndex(Exchange exchange) {
    String header = Arguments.text(exchange.arguments(), HEADER);
    String propertyName = Arguments.text(exchange.arguments(), PROPERTY);
    if (header != null && propertyName != null) {
      throw Arguments.invalid(HEADER + " and " + PROPERTY + " are mutually exclusive");
    } else if (header != null) {
      return new ConsistentHashIndex(
          "the header " + UserText.quote(header), message -> message.header(header));
    } else if (propertyName == null) {
      return new ConsistentHashIndex(
          "the routing key", message -> FieldValue.of(message.routingKey()));
    }
    MessageProperty property = PROPERTIES.get(propertyName);
    if (property == null) {
      throw Arguments.invalid(
          "%s is %s; expected correlation_id, message_id or timestamp"
              .formatted(PROPERTY, UserText.quote(propertyName)));
    }
    return new ConsistentHashIndex(
        "the property " + propertyName, message -> message.property(property));
  }
}
