package dev.warren.internal.auth.erlang;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one term, with comments and an optional full stop. Its errors quote nothing, since a text
 * may hold secrets.
 */
public final class TermReader {
  static final int DEPTH_MAX = 64;

  private static final Pattern ATOM = Pattern.compile("[a-z][\\w@]*+");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?[0-9][0-9_]*+(?:#\\w++|\\.[0-9]++(?:[eE][-+]?[0-9]++)?)?");
  private static final Pattern CODE =
      Pattern.compile("x\\{(\\p{XDigit}{1,5})}|x(\\p{XDigit}{2})|([0-7]{1,3})");

  /** A fault at some line of the text. */
  public static final class Malformed extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private final int line;

    public Malformed(int line, String reason) {
      super(reason);
      this.line = line;
    }

    public int line() {
      return line;
    }
  }

  private final String text;
  private int at;
  private int line = 1;

  private TermReader(String text) {
    this.text = text;
  }

  public static Term read(String text) {
    var reader = new TermReader(text);
    Term term = reader.term(1);
    boolean unused = reader.takes(".");
    reader.skipSpace();
    if (reader.at < text.length()) {
      throw reader.expected("the end");
    }
    return term;
  }

  private Term term(int depth) {
    if (depth > DEPTH_MAX) {
      throw new Malformed(line, "terms nest more than " + DEPTH_MAX + " deep");
    }
    skipSpace();
    int start = line;
    if (takes("{")) {
      return new Term(Term.Kind.TUPLE, "", sequence("}", () -> term(depth + 1)), start);
    } else if (takes("[")) {
      return new Term(Term.Kind.LIST, "", sequence("]", () -> term(depth + 1)), start);
    } else if (takes("#{")) {
      return new Term(Term.Kind.MAP, "", sequence("}", () -> pair(depth + 1)), start);
    } else if (takes("<<")) {
      return new Term(
          Term.Kind.TEXT, String.join("", sequence(">>", this::segment)), List.of(), start);
    } else if (takes("'")) {
      return new Term(Term.Kind.ATOM, quoted('\''), List.of(), start);
    } else if (text.startsWith("\"", at)) {
      return new Term(Term.Kind.TEXT, strings(), List.of(), start);
    }
    Matcher atom = match(ATOM);
    Matcher word = atom != null ? atom : match(NUMBER);
    if (word == null) {
      throw expected("a term");
    }
    return new Term(
        atom != null ? Term.Kind.ATOM : Term.Kind.NUMBER, word.group(), List.of(), start);
  }

  private <T> List<T> sequence(String close, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    while (!takes(close)) {
      if (!items.isEmpty() && !takes(",")) {
        throw expected("a comma or " + close);
      }
      items.add(item.get());
    }
    return List.copyOf(items);
  }

  private Term pair(int depth) {
    Term key = term(depth);
    if (!takes("=>")) {
      throw expected("=>");
    }
    return new Term(Term.Kind.TUPLE, "", List.of(key, term(depth)), key.line());
  }

  private String segment() {
    skipSpace();
    if (!text.startsWith("\"", at)) {
      throw expected("a string");
    }
    String value = strings();
    boolean unused = takes("/utf8");
    return value;
  }

  /** Strings that follow one another are one. */
  private String strings() {
    var joined = new StringBuilder();
    while (takes("\"")) {
      joined.append(quoted('"'));
    }
    return joined.toString();
  }

  private String quoted(char quote) {
    int start = line;
    var value = new StringBuilder();
    while (at < text.length()) {
      char next = advance();
      if (next == quote) {
        return value.toString();
      }
      value.appendCodePoint(next == '\\' && at < text.length() ? escape() : next);
    }
    throw new Malformed(start, "a quote is not closed");
  }

  private int escape() {
    Matcher code = match(CODE);
    if (code != null) {
      return code.group(3) != null
          ? Integer.parseInt(code.group(3), 8)
          : Integer.parseInt(code.group(code.group(1) != null ? 1 : 2), 16);
    }
    char letter = advance();
    int known = "bdefnrstv".indexOf(letter);
    return known < 0 ? letter : "\b\177\033\f\n\r \t\013".charAt(known);
  }

  private @Nullable Matcher match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher;
  }

  private boolean takes(String token) {
    skipSpace();
    boolean found = text.startsWith(token, at);
    at += found ? token.length() : 0;
    return found;
  }

  private void skipSpace() {
    boolean comment = false;
    while (at < text.length()
        && (comment || text.charAt(at) == '%' || Character.isWhitespace(text.charAt(at)))) {
      char next = advance();
      comment = next != '\n' && (comment || next == '%');
    }
  }

  private char advance() {
    char next = text.charAt(at++);
    line += next == '\n' ? 1 : 0;
    return next;
  }

  private Malformed expected(String what) {
    int column = at - text.lastIndexOf('\n', at - 1);
    return new Malformed(
        line,
        "expected " + what + (at < text.length() ? " at column " + column : " before the end"));
  }
}
