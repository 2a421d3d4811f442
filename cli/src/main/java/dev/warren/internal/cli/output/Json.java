package dev.warren.internal.cli.output;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.warren.internal.common.UserText;
import dev.warren.types.v1.Fields.Field;
import dev.warren.types.v1.Fields.Table;
import dev.warren.types.v1.Fields.Value;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes compact JSON that is also safe to show on a terminal. */
public final class Json {
  private Json() {}

  /** An object whose members keep their order, from alternating names and values. */
  public static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      object.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
    }
    return object;
  }

  /** A table as a mutable map in the same order. */
  public static Map<String, Value> fields(Table table) {
    Map<String, Value> fields = new LinkedHashMap<>();
    for (Field field : table.getFieldsList()) {
      fields.put(field.getName(), field.getValue());
    }
    return fields;
  }

  /** Takes null, booleans, numbers, text, lists, maps, and the API's values and tables. */
  public static String write(@Nullable Object value) {
    if (value instanceof Value typed) {
      return write(plain(typed));
    } else if (value instanceof Table table) {
      return write(fields(table));
    } else if (value instanceof Arguments arguments) {
      return write(arguments.triples());
    } else if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(member -> write(member.getKey()) + ":" + write(member.getValue()))
          .collect(Collectors.joining(",", "{", "}"));
    } else if (value instanceof List<?> list) {
      return list.stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
    } else if (value == null || (value instanceof Double real && !Double.isFinite(real))) {
      return "null";
    } else if (value instanceof Number || value instanceof Boolean) {
      return value.toString();
    }
    // JSON allows some control characters that terminals obey; their escapes are JSON too.
    char[] escaped = JsonStringEncoder.getInstance().quoteAsString(value.toString());
    return '"' + UserText.escape(new String(escaped)) + '"';
  }

  private static @Nullable Object plain(Value value) {
    return switch (value.getKindCase()) {
      case TEXT -> value.getText();
      case INTEGER -> value.getInteger();
      case BOOLEAN -> value.getBoolean();
      case REAL -> value.getReal();
      case DECIMAL -> new BigDecimal(value.getDecimal());
      case TIMESTAMP -> value.getTimestamp();
      case BINARY -> Base64.getEncoder().encodeToString(value.getBinary().toByteArray());
      case ARRAY -> value.getArray().getValuesList();
      case TABLE -> value.getTable();
      case KIND_NOT_SET -> null;
    };
  }
}
