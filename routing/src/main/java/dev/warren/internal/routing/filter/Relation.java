package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.support.Numbers;
import dev.warren.internal.routing.support.Texts;
import dev.warren.model.FieldValue;
import org.jspecify.annotations.Nullable;

/** The comparison operators. Only numbers and texts have an order. */
enum Relation {
  EQUAL,
  UNEQUAL,
  LESS,
  AT_MOST,
  GREATER,
  AT_LEAST;

  static Relation of(String symbol) {
    return switch (symbol) {
      case "=" -> EQUAL;
      case "<>", "!=" -> UNEQUAL;
      case "<" -> LESS;
      case "<=" -> AT_MOST;
      case ">" -> GREATER;
      case ">=" -> AT_LEAST;
      default -> throw new IllegalArgumentException(symbol);
    };
  }

  /** The relation with its sides swapped. */
  Relation mirrored() {
    return switch (this) {
      case EQUAL, UNEQUAL -> this;
      case LESS -> GREATER;
      case AT_MOST -> AT_LEAST;
      case GREATER -> LESS;
      case AT_LEAST -> AT_MOST;
    };
  }

  @Nullable FieldValue apply(@Nullable FieldValue left, @Nullable FieldValue right) {
    if (left == null || right == null) {
      return null;
    } else if (this == EQUAL || this == UNEQUAL) {
      return Values.of(Values.equal(left, right) == (this == EQUAL));
    } else if (left instanceof FieldValue.Text a && right instanceof FieldValue.Text b) {
      return holds(Texts.compare(a.value(), b.value()));
    } else if (Numbers.isNumber(left) && Numbers.isNumber(right)) {
      return holds(Numbers.compare(left, right));
    }
    return Values.FALSE;
  }

  private FieldValue holds(int order) {
    return Values.of(
        switch (this) {
          case EQUAL -> order == 0;
          case UNEQUAL -> order != 0;
          case LESS -> order < 0;
          case AT_MOST -> order <= 0;
          case GREATER -> order > 0;
          case AT_LEAST -> order >= 0;
        });
  }
}
