package dev.warren.internal.auth.erlang;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * One value. Its {@code toString} reads back the same.
 *
 * @param text of an atom, a string or a number
 * @param items of a tuple or a list; of a map, a tuple for each pair
 * @param line where it starts, from 1
 */
public record Term(Kind kind, String text, List<Term> items, int line) {
  /** Strings and binaries are both text. */
  public enum Kind {
    ATOM,
    TEXT,
    NUMBER,
    TUPLE,
    LIST,
    MAP
  }

  public boolean isScalar() {
    return kind == Kind.ATOM || kind == Kind.TEXT || kind == Kind.NUMBER;
  }

  public boolean isTuple(int size) {
    return kind == Kind.TUPLE && items.size() == size;
  }

  public Term item(int index) {
    return items.get(index);
  }

  /** Whether it is a map, or a list of pairs whose first halves are names. */
  public boolean hasPairs() {
    return (kind == Kind.MAP || kind == Kind.LIST)
        && items.stream().allMatch(item -> item.isTuple(2) && item.item(0).isScalar());
  }

  @Override
  public String toString() {
    return switch (kind) {
      case ATOM -> text.matches("[a-z]\\w*") ? text : quoted('\'');
      case TEXT -> quoted('"');
      case NUMBER -> text;
      case TUPLE -> joined(Term::toString, "{", "}");
      case LIST -> joined(Term::toString, "[", "]");
      case MAP -> joined(pair -> pair.item(0) + " => " + pair.item(1), "#{", "}");
    };
  }

  private String quoted(char quote) {
    return quote
        + text.replace("\\", "\\\\")
            .replace(String.valueOf(quote), "\\" + quote)
            .replace("\n", "\\n")
            .replace("\r", "\\r")
        + quote;
  }

  private String joined(Function<Term, String> print, String open, String close) {
    return items.stream().map(print).collect(Collectors.joining(", ", open, close));
  }
}
