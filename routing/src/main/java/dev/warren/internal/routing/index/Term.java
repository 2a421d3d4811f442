package dev.warren.internal.routing.index;

import dev.warren.internal.routing.support.Field;

/** A condition on one field that a {@link TermIndex} can look up. */
public sealed interface Term {
  Field field();

  /** The field's value has this key, by the index's own rule for keys. */
  record Equal(Field field, Object key) implements Term {}

  /** The field is text that starts so. If case is ignored, the prefix is already folded. */
  record Prefix(Field field, String prefix, boolean ignoresCase) implements Term {}

  /**
   * The field is text, or else a number, between two bounds. A value that falls on a bound may or
   * may not meet the condition.
   */
  record Range(Field field, boolean textual, Bound low, Bound high) implements Term {
    Range intersect(Range other) {
      return new Range(
          field,
          textual,
          low.compareTo(other.low) >= 0 ? low : other.low,
          high.compareTo(other.high) <= 0 ? high : other.high);
    }
  }

  /** The message has the field, be it void. */
  record Present(Field field) implements Term {}
}
