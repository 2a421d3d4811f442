package dev.warren.internal.routing.filter;

import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * IN.
 *
 * @param keys the keys of the constant options
 * @param others the options that have to be evaluated, NULL among them
 */
record Membership(Expression subject, Set<Object> keys, List<Expression> others)
    implements Expression {
  static Membership of(Expression subject, List<Expression> options) {
    Set<Object> keys = new HashSet<>();
    List<Expression> others = new ArrayList<>();
    for (Expression option : options) {
      if (option instanceof Literal literal && literal.constant() != null) {
        keys.add(Values.key(literal.constant()));
      } else {
        others.add(option);
      }
    }
    return new Membership(subject, keys, List.copyOf(others));
  }

  @Override
  public @Nullable FieldValue value(Message message) {
    FieldValue value = subject.value(message);
    if (value == null) {
      return null;
    } else if (keys.contains(Values.key(value))) {
      return Values.TRUE;
    }
    boolean unknown = false;
    for (int i = 0; i < others.size(); i++) {
      FieldValue option = others.get(i).value(message);
      if (option == null) {
        unknown = true;
      } else if (Values.equal(value, option)) {
        return Values.TRUE;
      }
    }
    return unknown ? null : Values.FALSE;
  }
}
