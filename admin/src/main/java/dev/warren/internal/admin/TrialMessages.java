package dev.warren.internal.admin;

import dev.warren.internal.common.UserText;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Messages for dry runs of routing, from what a user gives. */
public final class TrialMessages {
  private TrialMessages() {}

  /** Refuses a property that routing cannot read, or that has the wrong type. */
  public static Message of(
      String routingKey, FieldTable headers, FieldTable given, ByteBuffer body) {
    Map<MessageProperty, FieldValue> properties = new EnumMap<>(MessageProperty.class);
    withTimestamp(given)
        .forEach(
            (name, value) -> {
              MessageProperty property = property(name);
              properties.put(property, typed(property, value));
            });
    return Message.of(routingKey, headers, properties, body);
  }

  /** JSON has no timestamps, so an integer will do for one. */
  static FieldTable withTimestamp(FieldTable properties) {
    return properties.get("timestamp") instanceof FieldValue.Int seconds
        ? properties.with("timestamp", new FieldValue.Timestamp(seconds.value()))
        : properties;
  }

  private static MessageProperty property(String name) {
    List<String> names = Stream.of(MessageProperty.values()).map(ToApi::word).toList();
    if (!names.contains(name)) {
      throw Statuses.invalid(
          "a message has no property %s; there are %s"
              .formatted(UserText.quote(name), String.join(", ", names)));
    }
    return MessageProperty.valueOf(name.toUpperCase(Locale.ROOT));
  }

  private static FieldValue typed(MessageProperty property, FieldValue value) {

    Class<?> type =
        switch (property) {
          case PRIORITY, DELIVERY_MODE -> FieldValue.Int.class;
          case TIMESTAMP -> FieldValue.Timestamp.class;
          default -> FieldValue.Text.class;
        };
    if (!type.isInstance(value)) {
      throw Statuses.invalid(
          "the property %s must be %s"
              .formatted(
                  ToApi.word(property), type == FieldValue.Text.class ? "text" : "an integer"));
    }
    return value;
  }
}
