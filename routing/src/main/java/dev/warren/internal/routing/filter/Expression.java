package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.support.Field;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A compiled expression. It is immutable, and evaluating it never throws. */
interface Expression extends Predicate<Message> {
  /** The value, or null for UNKNOWN. It is never void. */
  @Nullable FieldValue value(Message message);

  /** Whether the value is TRUE. */
  @Override
  default boolean test(Message message) {
    return Values.isTrue(value(message));
  }

  record Literal(@Nullable FieldValue constant) implements Expression {
    @Override
    public @Nullable FieldValue value(Message message) {
      return constant;
    }
  }

  record Reference(Field field) implements Expression {
    @Override
    public @Nullable FieldValue value(Message message) {
      FieldValue value = field.read(message);
      return value instanceof FieldValue.Null ? null : value;
    }
  }

  record Not(Expression operand) implements Expression {
    @Override
    public @Nullable FieldValue value(Message message) {
      return operand.value(message) instanceof FieldValue.Bool bool
          ? Values.of(!bool.value())
          : null;
    }
  }

  /** AND or OR, of any number of operands. */
  interface Junction extends Expression {
    List<Expression> operands();
  }

  record And(List<Expression> operands) implements Junction {
    @Override
    public @Nullable FieldValue value(Message message) {
      return junction(operands, false, message);
    }

    @Override
    public boolean test(Message message) {
      return !anyTests(operands, false, message);
    }
  }

  record Or(List<Expression> operands) implements Junction {
    @Override
    public @Nullable FieldValue value(Message message) {
      return junction(operands, true, message);
    }

    @Override
    public boolean test(Message message) {
      return anyTests(operands, true, message);
    }
  }

  record Comparison(Expression left, Relation relation, Expression right) implements Expression {
    @Override
    public @Nullable FieldValue value(Message message) {
      return relation.apply(left.value(message), right.value(message));
    }
  }

  record Between(Expression subject, Expression low, Expression high) implements Expression {
    @Override
    public @Nullable FieldValue value(Message message) {
      FieldValue value = subject.value(message);
      FieldValue aboveLow = Relation.AT_LEAST.apply(value, low.value(message));
      FieldValue belowHigh = Relation.AT_MOST.apply(value, high.value(message));
      if (Values.FALSE.equals(aboveLow) || Values.FALSE.equals(belowHigh)) {
        return Values.FALSE;
      }
      return aboveLow == null ? null : belowHigh;
    }
  }

  record IsNull(Expression subject, boolean negated) implements Expression {
    @Override
    public FieldValue value(Message message) {
      return Values.of((subject.value(message) == null) != negated);
    }
  }

  record Call(TextFunction function, Expression argument) implements Expression {
    @Override
    public @Nullable FieldValue value(Message message) {
      return argument.value(message) instanceof FieldValue.Text text
          ? function.apply(text.value())
          : null;
    }
  }

  private static @Nullable FieldValue junction(
      List<Expression> operands, boolean decisive, Message message) {
    boolean unknown = false;
    for (int i = 0; i < operands.size(); i++) {
      if (!(operands.get(i).value(message) instanceof FieldValue.Bool bool)) {
        unknown = true;
      } else if (bool.value() == decisive) {
        return bool;
      }
    }
    return unknown ? null : Values.of(!decisive);
  }

  private static boolean anyTests(List<Expression> operands, boolean outcome, Message message) {
    for (int i = 0; i < operands.size(); i++) {
      if (operands.get(i).test(message) == outcome) {
        return true;
      }
    }
    return false;
  }
}
