package dev.warren.internal.routing.filter;

import dev.warren.model.FieldValue;
import java.util.function.IntUnaryOperator;

/** The functions of the language. Each takes one text. */
enum TextFunction {
  LOWER,
  UPPER,
  LENGTH;

  FieldValue apply(String text) {
    return switch (this) {
      case LOWER -> FieldValue.of(mapped(text, Character::toLowerCase));
      case UPPER -> FieldValue.of(mapped(text, Character::toUpperCase));
      case LENGTH -> FieldValue.of(text.codePointCount(0, text.length()));
    };
  }

  // String's own case mappings take quadratic time on some letters.
  private static String mapped(String text, IntUnaryOperator mapping) {
    int[] codePoints = text.codePoints().map(mapping).toArray();
    return new String(codePoints, 0, codePoints.length);
  }
}
