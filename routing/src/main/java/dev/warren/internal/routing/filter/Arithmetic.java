package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.support.Numbers;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A chain of operators of one precedence, from left to right. Two integers give an integer, a
 * decimal on either side gives a decimal, and the rest give a float.
 *
 * @param operators one character for each operand but the first
 */
record Arithmetic(List<Expression> operands, String operators) implements Expression {
  /** A decimal overflows when it is this many powers of ten from 1, about where a float does. */
  private static final int DECIMAL_EXPONENT_MAX = 308;

  /** The chain, or its result if it is constant, so that an index can use it. */
  static Expression of(List<Expression> operands, String operators) {
    Arithmetic chain = new Arithmetic(List.copyOf(operands), operators);
    return operands.stream().allMatch(operand -> operand instanceof Literal)
        ? new Literal(chain.value(Message.of("", FieldTable.EMPTY)))
        : chain;
  }

  @Override
  public @Nullable FieldValue value(Message message) {
    FieldValue result = operands.get(0).value(message);
    for (int i = 1; i < operands.size() && result != null; i++) {
      FieldValue operand = operands.get(i).value(message);
      result = operand == null ? null : apply(result, operators.charAt(i - 1), operand);
    }
    return result;
  }

  private static @Nullable FieldValue apply(FieldValue left, char operator, FieldValue right) {
    if (!isFinite(left) || !isFinite(right)) {
      return null;
    }
    try {
      if (Numbers.isWhole(left) && Numbers.isWhole(right)) {
        return integers(Numbers.whole(left), operator, Numbers.whole(right));
      } else if (left instanceof FieldValue.Decimal || right instanceof FieldValue.Decimal) {
        return decimals(Numbers.exact(left), operator, Numbers.exact(right));
      }
      return floats(Numbers.approximate(left), operator, Numbers.approximate(right));
    } catch (ArithmeticException overflowOrZeroDivisor) {
      return null;
    }
  }

  private static boolean isFinite(FieldValue value) {
    return Numbers.isNumber(value) && !Numbers.isInfinite(value);
  }

  private static FieldValue integers(long left, char operator, long right) {
    return FieldValue.of(
        switch (operator) {
          case '+' -> Math.addExact(left, right);
          case '-' -> Math.subtractExact(left, right);
          case '*' -> Math.multiplyExact(left, right);
          case '/' -> right == -1 ? Math.negateExact(left) : left / right;
          default -> left % right;
        });
  }

  private static @Nullable FieldValue floats(double left, char operator, double right) {
    double result =
        switch (operator) {
          case '+' -> left + right;
          case '-' -> left - right;
          case '*' -> left * right;
          case '/' -> left / right;
          default -> left % right;
        };
    return Double.isFinite(result) ? FieldValue.of(result) : null;
  }

  private static @Nullable FieldValue decimals(BigDecimal left, char operator, BigDecimal right) {
    BigDecimal result =
        switch (operator) {
          case '+' -> left.add(right, MathContext.DECIMAL128);
          case '-' -> left.subtract(right, MathContext.DECIMAL128);
          case '*' -> left.multiply(right, MathContext.DECIMAL128);
          case '/' -> left.divide(right, MathContext.DECIMAL128);
          default -> left.remainder(right, MathContext.DECIMAL128);
        };
    if (result.signum() == 0) {
      return new FieldValue.Decimal(BigDecimal.ZERO);
    }
    long exponent = (long) result.precision() - result.scale();
    return Math.abs(exponent) > DECIMAL_EXPONENT_MAX ? null : new FieldValue.Decimal(result);
  }
}
