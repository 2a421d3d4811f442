package dev.warren.internal.routing.support;

import dev.warren.internal.common.UserText;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Shows a value in one short line, in a way that tells its type: 1, 1.0 and '1' all differ. */
public final class ValueText {
  private static final int ELEMENTS_SHOWN_MAX = 4;

  private ValueText() {}

  public static String of(@Nullable FieldValue value) {
    if (value instanceof FieldValue.Array array) {
      return array.values().stream()
          .limit(ELEMENTS_SHOWN_MAX)
          .map(ValueText::brief)
          .collect(
              Collectors.joining(
                  ", ", "[", array.values().size() > ELEMENTS_SHOWN_MAX ? ", ...]" : "]"));
    }
    return brief(value);
  }

  private static String brief(@Nullable FieldValue value) {
    if (value == null) {
      return "absent";
    } else if (value instanceof FieldValue.Text text) {
      return UserText.quote(text.value());
    } else if (value instanceof FieldValue.Int integer) {
      return Long.toString(integer.value());
    } else if (value instanceof FieldValue.Real real) {
      return Double.toString(real.value());
    } else if (value instanceof FieldValue.Bool bool) {
      return Boolean.toString(bool.value());
    } else if (value instanceof FieldValue.Decimal decimal) {
      return "the decimal " + decimal.value();
    } else if (value instanceof FieldValue.Timestamp timestamp) {
      return "the timestamp " + timestamp.epochSeconds();
    } else if (value instanceof FieldValue.Bytes bytes) {
      return "a byte array of length " + bytes.length();
    } else if (value instanceof FieldValue.Array) {
      return "an array";
    }
    return value instanceof FieldTable ? "a table" : "void";
  }
}
