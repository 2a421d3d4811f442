package dev.warren.internal.broker.events;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Values as Erlang prints them, which is how RabbitMQ's events carry them. */
final class ErlangText {
  private static final int IPV6_GROUPS = 8;

  private ErlangText() {}

  /** One text for each field, with its name, its type and its value. */
  static FieldValue entries(FieldTable table) {
    return new FieldValue.Array(fields(table).map(FieldValue::of).toList());
  }

  /** Takes an address as {@link java.net.InetAddress#getHostAddress} gives it. */
  static String address(String host) {
    String[] groups = host.replaceFirst("%.*", "").split(":", -1);
    return groups.length == IPV6_GROUPS
        ? Stream.of(groups)
            .map(group -> Integer.toString(Integer.parseInt(group, 16)))
            .collect(Collectors.joining(",", "{", "}"))
        : "{" + host.replace('.', ',') + "}";
  }

  static String binary(String text) {
    String escaped = text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return "<<\"" + escaped + (text.chars().allMatch(c -> c < 0x80) ? "\">>" : "\"/utf8>>");
  }

  private static Stream<String> fields(FieldTable table) {
    return IntStream.range(0, table.size())
        .mapToObj(i -> "{" + binary(table.nameAt(i)) + "," + typed(table.valueAt(i)) + "}");
  }

  private static String typed(FieldValue value) {
    if (value instanceof FieldValue.Text text) {
      return "longstr," + binary(text.value());
    } else if (value instanceof FieldValue.Int number) {
      return "long," + number.value();
    } else if (value instanceof FieldValue.Bool flag) {
      return "bool," + flag.value();
    } else if (value instanceof FieldValue.Real real) {
      return "double," + real.value();
    } else if (value instanceof FieldValue.Decimal decimal) {
      return "decimal,{" + decimal.value().scale() + "," + decimal.value().unscaledValue() + "}";
    } else if (value instanceof FieldValue.Timestamp time) {
      return "timestamp," + time.epochSeconds();
    } else if (value instanceof FieldValue.Bytes binary) {
      byte[] bytes = binary.toByteArray();
      return IntStream.range(0, bytes.length)
          .mapToObj(i -> Integer.toString(Byte.toUnsignedInt(bytes[i])))
          .collect(Collectors.joining(",", "binary,<<", ">>"));
    } else if (value instanceof FieldValue.Array array) {
      return array.values().stream()
          .map(each -> "{" + typed(each) + "}")
          .collect(Collectors.joining(",", "array,[", "]"));
    } else if (value instanceof FieldTable table) {
      return fields(table).collect(Collectors.joining(",", "table,[", "]"));
    }
    return "void,undefined";
  }
}
