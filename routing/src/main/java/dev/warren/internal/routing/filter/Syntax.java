package dev.warren.internal.routing.filter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.filter.grammar.FilterLexer;
import dev.warren.internal.routing.filter.grammar.FilterParser;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.model.WarrenException;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.misc.IntervalSet;
import org.jspecify.annotations.Nullable;

/** Parses one text within the limits, and words the refusals of it. */
final class Syntax {
  static final int TEXT_BYTES_MAX = 64 * 1024;
  static final int DEPTH_MAX = 128;

  private static final IntervalSet OPERAND_ENDS =
      new IntervalSet(
          FilterLexer.NAME,
          FilterLexer.BRACKETED,
          FilterLexer.QUOTED,
          FilterLexer.INTEGER,
          FilterLexer.REAL,
          FilterLexer.STRING,
          FilterLexer.TRUE,
          FilterLexer.FALSE,
          FilterLexer.NULL,
          FilterLexer.CLOSE);

  private final String subject;
  private final String text;

  /** The subject is what the text is called in a refusal. */
  Syntax(String subject, String text) {
    this.subject = subject;
    this.text = text;
  }

  String text() {
    return text;
  }

  FilterParser parser() {
    if (text.length() > TEXT_BYTES_MAX || text.getBytes(UTF_8).length > TEXT_BYTES_MAX) {
      throw Arguments.invalid(
          "invalid %s: the text is longer than the limit of %d bytes"
              .formatted(subject, TEXT_BYTES_MAX));
    }
    FilterParser parser = new DepthLimitedParser(new FilterLexer(CharStreams.fromString(text)));
    parser.removeErrorListeners();
    parser.addErrorListener(
        new BaseErrorListener() {
          @Override
          public void syntaxError(
              Recognizer<?, ?> recognizer,
              Object found,
              int line,
              int column,
              String message,
              @Nullable RecognitionException cause) {
            Token token = (Token) found;
            throw refusal(token, "expected " + expected(parser) + ", found " + describe(token));
          }
        });
    return parser;
  }

  WarrenException refusal(Token at, String problem) {
    String line =
        at.getLine() == 1
            ? ""
            : " (line %d, column %d)".formatted(at.getLine(), at.getCharPositionInLine() + 1);
    return Arguments.invalid(
        "invalid %s at position %d%s: %s"
            .formatted(subject, at.getStartIndex() + 1, line, problem));
  }

  WarrenException tooDeep(Token at) {
    return refusal(at, "nested deeper than the limit of " + DEPTH_MAX);
  }

  private static String expected(FilterParser parser) {
    IntervalSet tokens = parser.getExpectedTokens();
    if (tokens.contains(FilterLexer.INTEGER)) {
      return "a name, a value or '('";
    } else if (tokens.contains(FilterLexer.NAME)) {
      return "a name";
    }
    List<String> words = new ArrayList<>();
    Token previous = parser.getTokenStream().LT(-1);
    if (previous != null
        && OPERAND_ENDS.contains(previous.getType())
        && !(parser.getContext() instanceof FilterParser.ActionContext)) {
      words.add("an operator");
    }
    for (int type : tokens.toList()) {
      if (type != Token.EOF) {
        String literal = FilterLexer.VOCABULARY.getLiteralName(type);
        boolean keyword = literal == null || Character.isLetter(literal.charAt(1));
        words.add(keyword ? FilterLexer.VOCABULARY.getSymbolicName(type) : literal);
      }
    }
    if (tokens.contains(Token.EOF)) {
      words.add("the end of the text");
    }
    String last = words.remove(words.size() - 1);
    return words.isEmpty() ? last : String.join(", ", words) + " or " + last;
  }

  private static String describe(Token token) {
    if (token.getType() == Token.EOF) {
      return "the end of the text";
    }
    return switch (token.getText()) {
      case "'" -> "a string with no closing quote";
      case "\"", "[" -> "a delimited name that is empty or not closed";
      default -> UserText.quote(token.getText());
    };
  }

  /** Refuses deep nesting before it can use up the stack. */
  private final class DepthLimitedParser extends FilterParser {
    private int depth;

    DepthLimitedParser(FilterLexer lexer) {
      super(new CommonTokenStream(lexer));
    }

    @Override
    public Token consume() {
      Token token = super.consume();
      if (token.getType() == CLOSE) {
        depth--;
      } else if (token.getType() == OPEN && ++depth > DEPTH_MAX) {
        throw tooDeep(token);
      }
      return token;
    }
  }
}
