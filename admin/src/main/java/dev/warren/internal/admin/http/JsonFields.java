package dev.warren.internal.admin.http;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The broker's typed values to and from what {@link Json} reads and writes. */
public final class JsonFields {
  private JsonFields() {}

  public static Map<String, @Nullable Object> object(FieldTable table) {
    Map<String, @Nullable Object> object = Json.object();
    table.forEach((name, value) -> object.put(name, plain(value)));
    return object;
  }

  /** JSON has no bytes, so they are given in base64. */
  public static @Nullable Object plain(FieldValue value) {
    if (value instanceof FieldTable table) {
      return object(table);
    } else if (value instanceof FieldValue.Array array) {
      return array.values().stream().map(JsonFields::plain).toList();
    } else if (value instanceof FieldValue.Text text) {
      return text.value();
    } else if (value instanceof FieldValue.Int number) {
      return number.value();
    } else if (value instanceof FieldValue.Bool flag) {
      return flag.value();
    } else if (value instanceof FieldValue.Real number) {
      return number.value();
    } else if (value instanceof FieldValue.Decimal number) {
      return number.value();
    } else if (value instanceof FieldValue.Timestamp time) {
      return time.epochSeconds();
    }
    return value instanceof FieldValue.Bytes bytes
        ? Base64.getEncoder().encodeToString(bytes.toByteArray())
        : null;
  }

  public static FieldTable table(JsonBody object) {
    return (FieldTable) typed(object.fields());
  }

  public static FieldValue typed(@Nullable Object value) {
    if (value instanceof Map<?, ?> object) {
      Map<String, FieldValue> fields = new HashMap<>();
      object.forEach((name, field) -> fields.put(name.toString(), typed(field)));
      return FieldTable.copyOf(fields);
    } else if (value instanceof List<?> items) {
      return new FieldValue.Array(items.stream().map(JsonFields::typed).toList());
    } else if (value instanceof Long number) {
      return FieldValue.of(number.longValue());
    } else if (value instanceof Double number) {
      return FieldValue.of(number.doubleValue());
    } else if (value instanceof Boolean flag) {
      return FieldValue.of(flag.booleanValue());
    }
    return value instanceof String text ? FieldValue.of(text) : FieldValue.NULL;
  }

  /** 0 if it is absent, as from a node of an older release. */
  static long number(FieldTable facts, String name) {
    return facts.get(name) instanceof FieldValue.Int number ? number.value() : 0;
  }
}
