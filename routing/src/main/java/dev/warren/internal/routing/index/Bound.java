package dev.warren.internal.routing.index;

import dev.warren.internal.routing.support.Numbers;
import dev.warren.internal.routing.support.Texts;
import dev.warren.model.FieldValue;
import org.jspecify.annotations.Nullable;

/** A place among numbers, by the nearest double, or among texts, which all have the rank 0. */
public record Bound(double rank, @Nullable String text) implements Comparable<Bound> {
  public static final Bound LOWEST = new Bound(Double.NEGATIVE_INFINITY, null);
  public static final Bound HIGHEST = new Bound(Double.POSITIVE_INFINITY, null);

  /** The value's place, or null if it is neither text nor a number. */
  public static @Nullable Bound of(FieldValue value) {
    if (value instanceof FieldValue.Text text) {
      return new Bound(0, text.value());
    }
    // Adding zero turns -0.0 into 0.0.
    return Numbers.isNumber(value) ? new Bound(Numbers.approximate(value) + 0.0, null) : null;
  }

  @Override
  public int compareTo(Bound other) {
    if (rank != other.rank) {
      return rank < other.rank ? -1 : 1;
    }
    return text == null || other.text == null ? 0 : Texts.compare(text, other.text);
  }
}
