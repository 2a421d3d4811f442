package dev.warren.internal.routing.filter;

import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import org.jspecify.annotations.Nullable;

/**
 * LIKE and ILIKE.
 *
 * @param fixed the compiled pattern, if neither it nor the escape depends on the message
 */
record Like(
    Expression subject,
    Expression pattern,
    @Nullable Expression escape,
    boolean ignoresCase,
    @Nullable LikePattern fixed)
    implements Expression {
  static Like of(
      Expression subject, Expression pattern, @Nullable Expression escape, boolean ignoresCase) {
    Like like = new Like(subject, pattern, escape, ignoresCase, null);
    if (pattern instanceof Literal && (escape == null || escape instanceof Literal)) {
      LikePattern fixed = like.compile(Message.of("", FieldTable.EMPTY));
      return new Like(subject, pattern, escape, ignoresCase, fixed);
    }
    return like;
  }

  static boolean isEscape(@Nullable FieldValue value) {
    return value instanceof FieldValue.Text text
        && text.value().codePointCount(0, text.value().length()) == 1;
  }

  @Override
  public @Nullable FieldValue value(Message message) {
    if (!(subject.value(message) instanceof FieldValue.Text text)) {
      return null;
    }
    LikePattern compiled = fixed != null ? fixed : compile(message);
    return compiled == null ? null : Values.of(compiled.matches(text.value()));
  }

  private @Nullable LikePattern compile(Message message) {
    if (!(pattern.value(message) instanceof FieldValue.Text text)) {
      return null;
    } else if (escape == null) {
      return new LikePattern(text.value(), LikePattern.NO_ESCAPE, ignoresCase);
    }
    return escape.value(message) instanceof FieldValue.Text character && isEscape(character)
        ? new LikePattern(text.value(), character.value().codePointAt(0), ignoresCase)
        : null;
  }
}
