package dev.warren.internal.admin.http;

import dev.warren.internal.common.UserText;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A JSON object from a client. A null counts as absent, and a wrong type is a bad request. */
public final class JsonBody {
  private final Map<String, @Nullable Object> fields;

  JsonBody(Map<String, @Nullable Object> fields) {
    this.fields = fields;
  }

  public Map<String, @Nullable Object> fields() {
    return fields;
  }

  public boolean has(String name) {
    return fields.get(name) != null;
  }

  public Object required(String name) {
    Object value = fields.get(name);
    if (value == null) {
      throw HttpRefusal.badRequest("the field " + UserText.quote(name) + " is missing");
    }
    return value;
  }

  public String text(String name) {
    if (required(name) instanceof String text) {
      return text;
    }
    throw wrong(name, "a string");
  }

  public String text(String name, String otherwise) {
    return has(name) ? text(name) : otherwise;
  }

  /** As RabbitMQ does, it takes the value in quotes too. */
  public boolean flag(String name, boolean otherwise) {
    return !has(name)
        ? otherwise
        : switch (required(name).toString()) {
          case "true" -> true;
          case "false" -> false;
          default -> throw wrong(name, "true or false");
        };
  }

  /** As RabbitMQ does, it takes the value in quotes too. */
  public long number(String name) {
    try {
      return Long.parseLong(required(name).toString());
    } catch (NumberFormatException e) {
      throw wrong(name, "a whole number");
    }
  }

  public int integer(String name, int otherwise) {
    long value = has(name) ? number(name) : otherwise;
    if (value != (int) value) {
      throw wrong(name, "a whole number of 32 bits");
    }
    return (int) value;
  }

  /** A list of strings, or one string with commas. */
  public List<String> words(String name) {
    Object value = required(name);
    if (value instanceof String text) {
      return Stream.of(text.split(",", -1))
          .map(String::strip)
          .filter(word -> !word.isEmpty())
          .toList();
    } else if (value instanceof List<?> items
        && items.stream().allMatch(String.class::isInstance)) {
      return items.stream().map(String.class::cast).toList();
    }
    throw wrong(name, "a list of strings");
  }

  /** Empty if it is absent. Erlang's and PHP's tools write an empty object as {@code []}. */
  @SuppressWarnings("unchecked") // Json reads an object as such a map.
  public JsonBody object(String name) {
    Object value = fields.get(name);
    if (value == null || value.equals(List.of())) {
      return new JsonBody(Json.object());
    } else if (value instanceof Map) {
      return new JsonBody((Map<String, @Nullable Object>) value);
    }
    throw wrong(name, "an object");
  }

  private static HttpRefusal wrong(String name, String expected) {
    return HttpRefusal.badRequest("the field " + UserText.quote(name) + " must be " + expected);
  }
}
