package dev.warren.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One vhost whose declarations are validated as a node validates them. */
final class RoutingFixture {
  static final String VHOST = "/";

  final ExchangeTypes types = ExchangeTypes.load(null);
  final RoutingTable table = new RoutingTable(types);

  RoutingFixture() {
    table.addVhost(VHOST);
  }

  static FieldValue value(Object value) {
    if (value == null) {
      return FieldValue.NULL;
    } else if (value instanceof String text) {
      return FieldValue.of(text);
    } else if (value instanceof Boolean bool) {
      return FieldValue.of(bool);
    } else if (value instanceof Double real) {
      return FieldValue.of(real);
    } else if (value instanceof BigDecimal decimal) {
      return new FieldValue.Decimal(decimal);
    } else if (value instanceof Number number) {
      return FieldValue.of(number.longValue());
    } else if (value instanceof List<?> list) {
      return new FieldValue.Array(list.stream().map(RoutingFixture::value).toList());
    }
    return (FieldValue) value;
  }

  static FieldTable fields(Object... namesAndValues) {
    Map<String, FieldValue> fields = new HashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      fields.put((String) namesAndValues[i], value(namesAndValues[i + 1]));
    }
    return FieldTable.copyOf(fields);
  }

  static Message message(String key, Object... headers) {
    return Message.of(key, fields(headers));
  }

  static Exchange exchange(String name, String type, Object... arguments) {
    return new Exchange(VHOST, name, type, true, false, false, fields(arguments));
  }

  /** A destination that starts with "e:" is an exchange. */
  static Binding binding(String source, String destination, String key, Object... arguments) {
    Destination to =
        destination.startsWith("e:")
            ? Destination.exchange(destination.substring(2))
            : Destination.queue(destination);
    return new Binding(VHOST, source, to, key, fields(arguments));
  }

  static WarrenException refusal(Runnable action) {
    WarrenException refusal = catchThrowableOfType(WarrenException.class, action::run);
    assertThat(refusal).as("a refusal").isNotNull();
    return refusal;
  }

  Exchange declare(String name, String type, Object... arguments) {
    Exchange exchange = exchange(name, type, arguments);
    types.validateExchange(exchange);
    table.putExchange(exchange, exchange.arguments().text("alternate-exchange"));
    return exchange;
  }

  Binding bind(String source, String destination, String key, Object... arguments) {
    return bind(binding(source, destination, key, arguments));
  }

  Binding bind(Binding binding) {
    Exchange source = table.vhost(VHOST).exchange(binding.source());
    types.validateBinding(source, binding);
    table.addBinding(binding);
    return binding;
  }

  Binding filter(String source, String destination, String predicate) {
    return bind(source, destination, "", "routingkey", predicate);
  }

  Binding filter(String source, String destination, String predicate, String actions) {
    return bind(source, destination, "", "routingkey", predicate, "actions", actions);
  }

  List<Copy> route(String exchange, Message message) {
    return table.route(VHOST, exchange, message);
  }

  /** One name for each copy, sorted. */
  List<String> queues(String exchange, Message message) {
    return route(exchange, message).stream().map(Copy::queue).sorted().toList();
  }

  Explanation explain(String exchange, Message message) {
    return table.explain(VHOST, exchange, message);
  }

  List<String> reasons(String exchange, Message message) {
    return explain(exchange, message).steps().get(0).verdicts().stream()
        .map(Explanation.Verdict::reason)
        .toList();
  }
}
