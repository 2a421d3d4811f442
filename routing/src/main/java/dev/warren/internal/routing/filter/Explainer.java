package dev.warren.internal.routing.filter;

import dev.warren.internal.routing.support.ValueText;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Finds the terms that settled a predicate for one message, and the values that they saw. */
final class Explainer {
  private static final int TERMS_SHOWN_MAX = 3;
  private static final int FIELDS_SHOWN_MAX = 3;
  private static final int TERM_CHARS_MAX = 120;

  private final Sources sources;
  private final Message message;

  Explainer(Sources sources, Message message) {
    this.sources = sources;
    this.message = message;
  }

  String why(Expression predicate) {
    List<Expression> terms = new ArrayList<>();
    collect(predicate, terms);
    String shown =
        terms.stream().limit(TERMS_SHOWN_MAX).map(this::describe).collect(Collectors.joining("; "));
    int more = terms.size() - TERMS_SHOWN_MAX;
    return more > 0 ? shown + "; and " + more + " more" : shown;
  }

  /** Of a junction, one operand that settles it alone, or else all of them. */
  private void collect(Expression expression, List<Expression> terms) {
    if (!(expression instanceof Expression.Junction junction)) {
      terms.add(expression);
      return;
    }
    for (Expression operand : junction.operands()) {
      if (operand.test(message) == (junction instanceof Expression.Or)) {
        collect(operand, terms);
        return;
      }
    }
    for (Expression operand : junction.operands()) {
      collect(operand, terms);
    }
  }

  private String describe(Expression term) {
    String truth =
        term.value(message) instanceof FieldValue.Bool bool
            ? (bool.value() ? "TRUE" : "FALSE")
            : "UNKNOWN";
    String seen =
        sources
            .fieldsOf(term)
            .limit(FIELDS_SHOWN_MAX)
            .map(field -> brief(field.name()) + " is " + ValueText.of(field.read(message)))
            .collect(Collectors.joining(", "));
    return brief(sources.textOf(term)) + " is " + truth + (seen.isEmpty() ? "" : " (" + seen + ")");
  }

  private static String brief(String text) {
    return text.codePointCount(0, text.length()) <= TERM_CHARS_MAX
        ? text
        : text.substring(0, text.offsetByCodePoints(0, TERM_CHARS_MAX)) + "...";
  }
}
