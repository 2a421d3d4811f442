package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.support.Numbers;
import dev.warren.model.FieldValue;
import org.jspecify.annotations.Nullable;

/** Truth and equality among the values of the language. */
final class Values {
  static final FieldValue TRUE = FieldValue.of(true);
  static final FieldValue FALSE = FieldValue.of(false);

  private Values() {}

  static FieldValue of(boolean truth) {
    return truth ? TRUE : FALSE;
  }

  static boolean isTrue(@Nullable FieldValue value) {
    return value instanceof FieldValue.Bool bool && bool.value();
  }

  static boolean equal(FieldValue left, FieldValue right) {
    if (Numbers.isNumber(left) && Numbers.isNumber(right)) {
      return Numbers.compare(left, right) == 0;
    }
    // A Real that comes this far is NaN, or faces another type.
    return !(left instanceof FieldValue.Real) && left.equals(right);
  }

  /** A hash key that a value shares with exactly the constants that it equals. */
  static Object key(FieldValue value) {
    if (value instanceof FieldValue.Text text) {
      return text.value();
    }
    return Numbers.isNumber(value) ? Numbers.key(value) : value;
  }
}
