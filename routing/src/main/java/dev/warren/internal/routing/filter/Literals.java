package dev.warren.internal.routing.filter;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.filter.grammar.FilterLexer;
import dev.warren.internal.routing.filter.grammar.FilterParser.NameContext;
import dev.warren.internal.routing.filter.grammar.FilterParser.ReferenceContext;
import dev.warren.internal.routing.support.Field;
import dev.warren.model.FieldValue;
import dev.warren.model.MessageProperty;
import dev.warren.model.WarrenException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Gives meaning to the words of a text: its literals and the names of its fields. */
final class Literals {
  private static final List<Field> SYSTEM_FIELDS =
      Stream.<Field>concat(
              Stream.of(new Field.RoutingKey()),
              Arrays.stream(MessageProperty.values()).map(Field.Property::new))
          .toList();

  private final Syntax syntax;

  Literals(Syntax syntax) {
    this.syntax = syntax;
  }

  /** Null for NULL. */
  @Nullable FieldValue value(Token token) {
    return switch (token.getType()) {
      case FilterLexer.INTEGER -> integer(token, "");
      case FilterLexer.REAL -> real(token);
      case FilterLexer.STRING -> FieldValue.of(inside(token).replace("''", "'"));
      case FilterLexer.TRUE -> Values.TRUE;
      case FilterLexer.FALSE -> Values.FALSE;
      default -> null;
    };
  }

  /** Takes the sign with the digits, since the least integer has no positive counterpart. */
  FieldValue integer(Token token, String sign) {
    String digits = token.getText().toLowerCase(Locale.ROOT).replace("l", "");
    try {
      return FieldValue.of(
          digits.startsWith("0x")
              ? Long.parseLong(sign + digits.substring(2), 16)
              : Long.parseLong(sign + digits));
    } catch (NumberFormatException e) {
      throw outOfRange(token, "an integer that fits in 64 bits");
    }
  }

  Field field(ReferenceContext reference) {
    List<String> names = reference.name().stream().map(Literals::name).toList();
    if (names.size() == 1) {
      return new Field.Header(names.get(0));
    } else if (names.get(0).equalsIgnoreCase("body")) {
      return new Field.Body(List.copyOf(names.subList(1, names.size())));
    }
    String dotted = String.join(".", names);
    if (names.get(0).equalsIgnoreCase("sys")) {
      for (Field field : SYSTEM_FIELDS) {
        if (field.name().equalsIgnoreCase(dotted)) {
          return field;
        }
      }
      String known = SYSTEM_FIELDS.stream().map(Field::name).collect(Collectors.joining(", "));
      throw syntax.refusal(
          reference.getStart(), "expected one of " + known + ", found " + UserText.quote(dotted));
    } else if (names.size() > 2) {
      throw syntax.refusal(
          reference.getStart(),
          "expected a header's name, found %s; write a name with dots as [a.b.c]"
              .formatted(UserText.quote(dotted)));
    }
    // The original plugin discards any scope, not only "user".
    return new Field.Header(names.get(1));
  }

  private FieldValue real(Token token) {
    double value = Double.parseDouble(token.getText());
    if (Double.isInfinite(value)) {
      throw outOfRange(token, "a number that fits in a 64-bit float");
    }
    return FieldValue.of(value);
  }

  private WarrenException outOfRange(Token token, String expected) {
    return syntax.refusal(
        token, "expected " + expected + ", found " + UserText.quote(token.getText()));
  }

  private static String name(NameContext name) {
    Token token = name.getStart();
    return switch (token.getType()) {
      case FilterLexer.BRACKETED -> inside(token).replace("]]", "]").replace("[[", "[");
      case FilterLexer.QUOTED -> inside(token).replace("\"\"", "\"");
      default -> token.getText();
    };
  }

  private static String inside(Token token) {
    String text = token.getText();
    return text.substring(1, text.length() - 1);
  }
}
