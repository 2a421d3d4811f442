package dev.warren.internal.routing.filter;

import static java.util.Objects.requireNonNull;

import dev.warren.internal.routing.support.Field;
import java.util.IdentityHashMap;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.misc.Interval;

/** Remembers the text that each part of a compiled expression came from. */
final class Sources {
  private final IdentityHashMap<Expression, ParserRuleContext> origins = new IdentityHashMap<>();
  private final NavigableMap<Integer, Field> fieldsByOffset = new TreeMap<>();

  /** The first origin stands: it is the one without the parentheses around it. */
  Expression note(Expression expression, ParserRuleContext origin) {
    origins.putIfAbsent(expression, origin);
    return expression;
  }

  void noteField(Field field, ParserRuleContext origin) {
    fieldsByOffset.put(origin.getStart().getStartIndex(), field);
  }

  String textOf(Expression expression) {
    ParserRuleContext origin = requireNonNull(origins.get(expression));
    return origin.getStart().getInputStream().getText(span(origin));
  }

  Stream<Field> fieldsOf(Expression expression) {
    Interval span = span(requireNonNull(origins.get(expression)));
    return fieldsByOffset.subMap(span.a, true, span.b, true).values().stream().distinct();
  }

  private static Interval span(ParserRuleContext origin) {
    return new Interval(origin.getStart().getStartIndex(), origin.getStop().getStopIndex());
  }
}
