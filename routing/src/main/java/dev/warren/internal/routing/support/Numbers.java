package dev.warren.internal.routing.support;

import dev.warren.model.FieldValue;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Compares integers, floats, decimals and timestamps by value. A float with a fraction stands for
 * the decimal that it prints as, so that the float 19.99 equals the decimal 19.99.
 */
public final class Numbers {
  private Numbers() {}

  public static boolean isWhole(@Nullable FieldValue value) {
    return value instanceof FieldValue.Int || value instanceof FieldValue.Timestamp;
  }

  /** Whether the value has a place on the number line, which NaN does not. */
  public static boolean isNumber(@Nullable FieldValue value) {
    return isWhole(value)
        || (value instanceof FieldValue.Real real && !Double.isNaN(real.value()))
        || value instanceof FieldValue.Decimal;
  }

  public static long whole(FieldValue value) {
    return value instanceof FieldValue.Int integer
        ? integer.value()
        : ((FieldValue.Timestamp) value).epochSeconds();
  }

  /** The nearest double. A greater number never has a smaller one. */
  public static double approximate(FieldValue number) {
    if (number instanceof FieldValue.Real real) {
      return real.value();
    }
    return number instanceof FieldValue.Decimal decimal
        ? decimal.value().doubleValue()
        : (double) whole(number);
  }

  public static boolean isInfinite(FieldValue number) {
    return number instanceof FieldValue.Real real && Double.isInfinite(real.value());
  }

  /** The value of a finite number. */
  public static BigDecimal exact(FieldValue number) {
    if (number instanceof FieldValue.Real real) {
      double value = real.value();
      return value == Math.rint(value) ? new BigDecimal(value) : BigDecimal.valueOf(value);
    }
    return number instanceof FieldValue.Decimal decimal
        ? decimal.value()
        : BigDecimal.valueOf(whole(number));
  }

  public static int compare(FieldValue left, FieldValue right) {
    if (isWhole(left) && isWhole(right)) {
      return Long.compare(whole(left), whole(right));
    }
    double a = approximate(left);
    double b = approximate(right);
    if (a != b) {
      return a < b ? -1 : 1;
    } else if (left instanceof FieldValue.Real && right instanceof FieldValue.Real) {
      return 0;
    } else if (isInfinite(left) || isInfinite(right)) {
      return (isInfinite(left) ? 1 : -1) * (a > 0 ? 1 : -1);
    }
    return exact(left).compareTo(exact(right));
  }

  /** A hash key that two numbers share exactly if they are equal. */
  public static Object key(FieldValue number) {
    if (isWhole(number)) {
      return whole(number);
    }
    double nearest = approximate(number);
    if (number instanceof FieldValue.Decimal decimal) {
      long whole = Math.abs(nearest) <= 0x1p63 ? decimal.value().longValue() : 0;
      if (decimal.value().compareTo(BigDecimal.valueOf(whole)) == 0) {
        return whole;
      } else if (compare(number, FieldValue.of(nearest)) != 0) {
        return decimal.value().stripTrailingZeros();
      }
    } else if (nearest == Math.rint(nearest) && nearest >= -0x1p63 && nearest < 0x1p63) {
      return (long) nearest;
    }
    return nearest;
  }
}
