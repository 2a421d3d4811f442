package dev.warren.internal.routing.support;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.MessageProperty;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A part of a message that a binding can test. */
public sealed interface Field {
  /** The value, or null if the message has none. */
  @Nullable FieldValue read(Message message);

  /** The name as a filter spells it, without delimiters. */
  String name();

  /** A header. */
  record Header(String name) implements Field {
    public Header {
      // Many bindings name the same few headers, and one shared string stays in the cache.
      name = name.intern();
    }

    @Override
    public @Nullable FieldValue read(Message message) {
      return message.header(name);
    }
  }

  /** The key that the message was published with. */
  record RoutingKey() implements Field {
    @Override
    public FieldValue read(Message message) {
      return FieldValue.of(message.routingKey());
    }

    @Override
    public String name() {
      return "sys.routing_key";
    }
  }

  /** A property. */
  record Property(MessageProperty property) implements Field {
    @Override
    public @Nullable FieldValue read(Message message) {
      return message.property(property);
    }

    @Override
    public String name() {
      return "sys." + property.name().toLowerCase(Locale.ROOT);
    }
  }

  /** A member of a JSON body. */
  record Body(List<String> path) implements Field {
    @Override
    public @Nullable FieldValue read(Message message) {
      FieldValue value = JsonBody.of(message);
      for (int i = 0; i < path.size(); i++) {
        value = value instanceof FieldTable table ? table.get(path.get(i)) : null;
      }
      return value;
    }

    @Override
    public String name() {
      return "body." + String.join(".", path);
    }
  }
}
