package dev.warren.internal.cli.output;

import dev.warren.types.v1.Fields.Field;
import dev.warren.types.v1.Fields.Table;
import dev.warren.types.v1.Fields.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * An {@code arguments} cell as rabbitmqctl prints it: {@code [{"x-max-length",3}]} as text, and
 * {@code [["x-max-length","long",3]]} as JSON.
 */
public record Arguments(Table table) {

  List<Object> triples() {
    List<Object> triples = new ArrayList<>();
    for (Field field : table.getFieldsList()) {
      Value value = field.getValue();
      Object shown = value.hasTable() ? new Arguments(value.getTable()) : value;
      triples.add(List.of(field.getName(), amqpType(value), shown));
    }
    return triples;
  }

  @Override
  public String toString() {
    return table.getFieldsList().stream()
        .map(field -> "{" + Json.write(field.getName()) + "," + term(field.getValue()) + "}")
        .collect(Collectors.joining(",", "[", "]"));
  }

  private static String term(Value value) {
    return switch (value.getKindCase()) {
      case TABLE -> new Arguments(value.getTable()).toString();
      case ARRAY ->
          value.getArray().getValuesList().stream()
              .map(Arguments::term)
              .collect(Collectors.joining(",", "[", "]"));
      case KIND_NOT_SET -> "undefined";
      default -> Json.write(value);
    };
  }

  private static String amqpType(Value value) {
    return switch (value.getKindCase()) {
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
}
