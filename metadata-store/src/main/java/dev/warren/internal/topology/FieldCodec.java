package dev.warren.internal.topology;

import com.google.protobuf.ByteString;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.WarrenException;
import dev.warren.types.v1.Fields;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;

/**
 * Converts typed values to and from protobuf. Both directions refuse the same values, with {@code
 * INVALID_ARGUMENT}, so whatever is written can be read back.
 */
public final class FieldCodec {
  /**
   * How many tables and arrays may nest. A table costs three of the 100 levels that protobuf reads,
   * which leaves 28 for the messages around it.
   */
  public static final int DEPTH_MAX = 24;

  public static final int DECIMAL_CHARS_MAX = 128;
  private static final int DECIMAL_SCALE_MAX = 400;

  private FieldCodec() {}

  public static Fields.Table toProto(FieldTable table) {
    return writeTable(table, 0);
  }

  public static Fields.Value toProto(FieldValue value) {
    return write(value, 0);
  }

  public static FieldTable fromProto(Fields.Table table) {
    return readTable(table, 0);
  }

  public static FieldValue fromProto(Fields.Value value) {
    return read(value, 0);
  }

  /** Refuses half a surrogate pair, which UTF-8 would silently turn into a question mark. */
  public static String requireUnicode(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isSurrogate(c)) {
        i++;
        if (i == text.length() || !Character.isSurrogatePair(c, text.charAt(i))) {
          throw invalid("text holds half of a surrogate pair, so it is not valid Unicode");
        }
      }
    }
    return text;
  }

  private static Fields.Table writeTable(FieldTable table, int depth) {
    int inner = deeper(depth);
    Fields.Table.Builder out = Fields.Table.newBuilder();
    table.forEach(
        (name, value) ->
            out.addFields(
                Fields.Field.newBuilder()
                    .setName(requireUnicode(name))
                    .setValue(write(value, inner))));
    return out.build();
  }

  private static Fields.Value write(FieldValue value, int depth) {
    Fields.Value.Builder out = Fields.Value.newBuilder();
    if (value instanceof FieldValue.Text text) {
      out.setText(requireUnicode(text.value()));
    } else if (value instanceof FieldValue.Int number) {
      out.setInteger(number.value());
    } else if (value instanceof FieldValue.Bool flag) {
      out.setBoolean(flag.value());
    } else if (value instanceof FieldValue.Real number) {
      out.setReal(number.value());
    } else if (value instanceof FieldValue.Decimal number) {
      String digits = number.value().toString();
      readDecimal(digits);
      out.setDecimal(digits);
    } else if (value instanceof FieldValue.Timestamp time) {
      out.setTimestamp(time.epochSeconds());
    } else if (value instanceof FieldValue.Bytes bytes) {
      out.setBinary(ByteString.copyFrom(bytes.toByteArray()));
    } else if (value instanceof FieldValue.Array array) {
      int inner = deeper(depth);
      Fields.Array.Builder elements = Fields.Array.newBuilder();
      array.values().forEach(element -> elements.addValues(write(element, inner)));
      out.setArray(elements);
    } else if (value instanceof FieldTable table) {
      out.setTable(writeTable(table, depth));
    }
    return out.build();
  }

  private static FieldTable readTable(Fields.Table table, int depth) {
    int inner = deeper(depth);
    if (table.getFieldsCount() == 0) {
      return FieldTable.EMPTY;
    }
    Map<String, FieldValue> fields = new HashMap<>();
    for (Fields.Field field : table.getFieldsList()) {
      // A million bindings use the same few names.
      fields.put(field.getName().intern(), read(field.getValue(), inner));
    }
    return FieldTable.copyOf(fields);
  }

  private static FieldValue read(Fields.Value value, int depth) {
    return switch (value.getKindCase()) {
      case TEXT -> FieldValue.of(value.getText());
      case INTEGER -> FieldValue.of(value.getInteger());
      case BOOLEAN -> FieldValue.of(value.getBoolean());
      case REAL -> FieldValue.of(value.getReal());
      case DECIMAL -> readDecimal(value.getDecimal());
      case TIMESTAMP -> new FieldValue.Timestamp(value.getTimestamp());
      case BINARY -> new FieldValue.Bytes(value.getBinary().toByteArray());
      case ARRAY -> {
        int inner = deeper(depth);
        yield new FieldValue.Array(
            value.getArray().getValuesList().stream().map(each -> read(each, inner)).toList());
      }
      case TABLE -> readTable(value.getTable(), depth);
      case KIND_NOT_SET -> FieldValue.NULL;
    };
  }

  private static FieldValue readDecimal(String digits) {
    if (digits.length() > DECIMAL_CHARS_MAX) {
      throw invalid("a decimal has more than " + DECIMAL_CHARS_MAX + " characters");
    }
    try {
      BigDecimal number = new BigDecimal(digits);
      if (Math.abs((long) number.scale()) > DECIMAL_SCALE_MAX) {
        throw invalid("a decimal's scale must be within " + DECIMAL_SCALE_MAX + " of 0");
      }
      return new FieldValue.Decimal(number);
    } catch (NumberFormatException e) {
      throw invalid(UserText.quote(digits) + " is not a decimal number");
    }
  }

  private static int deeper(int depth) {
    if (depth >= DEPTH_MAX) {
      throw invalid("tables and arrays are nested more than " + DEPTH_MAX + " deep");
    }
    return depth + 1;
  }

  private static WarrenException invalid(String message) {
    return new WarrenException(ErrorCode.INVALID_ARGUMENT, message);
  }
}
