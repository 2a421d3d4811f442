package dev.warren.internal.routing.types;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.internal.common.UserText;
import dev.warren.internal.routing.index.Conjunction;
import dev.warren.internal.routing.index.Term;
import dev.warren.internal.routing.support.Arguments;
import dev.warren.internal.routing.support.Field;
import dev.warren.internal.routing.support.Numbers;
import dev.warren.internal.routing.support.ValueText;
import dev.warren.model.Binding;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What one binding of a headers exchange asks of a message, by RabbitMQ's rules. */
final class HeadersRule implements Predicate<Message> {
  private static final String MODE = "x-match";
  private static final List<String> MODES = List.of("all", "any", "all-with-x", "any-with-x");
  private static final int HEADERS_EXPLAINED_MAX = 3;

  private final boolean any;
  private final FieldTable wanted;
  private final boolean ignoresSome;

  private HeadersRule(boolean any, FieldTable wanted, boolean ignoresSome) {
    this.any = any;
    this.wanted = wanted;
    this.ignoresSome = ignoresSome;
  }

  static HeadersRule of(Binding binding) {
    String mode = Objects.requireNonNullElse(Arguments.text(binding.arguments(), MODE), "all");
    if (!MODES.contains(mode)) {
      throw Arguments.invalid(
          "x-match is " + UserText.quote(mode) + "; expected all, any, all-with-x or any-with-x");
    }
    Map<String, FieldValue> wanted = binding.arguments().toMap();
    wanted.remove(MODE);
    boolean ignoresSome =
        !mode.endsWith("-with-x") && wanted.keySet().removeIf(name -> name.startsWith("x-"));
    return new HeadersRule(mode.startsWith("any"), FieldTable.copyOf(wanted), ignoresSome);
  }

  /**
   * RabbitMQ compares values as Erlang terms: 1 and 1.0 differ, while a timestamp is its integer
   * and a string is its bytes.
   */
  static Object key(FieldValue value) {
    if (value instanceof FieldValue.Text text) {
      return text.value();
    } else if (Numbers.isWhole(value)) {
      return Numbers.whole(value);
    } else if (value instanceof FieldValue.Bytes bytes) {
      byte[] raw = bytes.toByteArray();
      String text = new String(raw, UTF_8);
      return Arrays.equals(text.getBytes(UTF_8), raw) ? text : value;
    }
    return value;
  }

  List<Conjunction> ways() {
    List<Conjunction> each = new ArrayList<>();
    wanted.forEach(
        (name, value) -> {
          Field header = new Field.Header(name);
          each.add(
              Conjunction.of(
                  value instanceof FieldValue.Null
                      ? new Term.Present(header)
                      : new Term.Equal(header, key(value))));
        });
    return any ? each : List.of(Conjunction.allOf(each));
  }

  @Override
  public boolean test(Message message) {
    return decisive(message) < 0 ? !any : any;
  }

  String explain(Message message) {
    String note =
        ignoresSome ? " (arguments that start with 'x-' need an x-match with -with-x)" : "";
    if (wanted.isEmpty()) {
      return "the binding names no header, so it matches "
          + (any ? "no message" : "every message")
          + note;
    }
    int decisive = decisive(message);
    if (decisive >= 0) {
      return describe(decisive, message) + note;
    }
    String first =
        IntStream.range(0, Math.min(wanted.size(), HEADERS_EXPLAINED_MAX))
            .mapToObj(position -> describe(position, message))
            .collect(Collectors.joining("; "));
    return (any ? "no header matches: " : "every header matches: ")
        + first
        + (wanted.size() > HEADERS_EXPLAINED_MAX ? "; ..." : "")
        + note;
  }

  /** The position of the first header that settles the matter by itself, or -1. */
  private int decisive(Message message) {
    for (int i = 0; i < wanted.size(); i++) {
      if (holds(i, message) == any) {
        return i;
      }
    }
    return -1;
  }

  private boolean holds(int position, Message message) {
    FieldValue seen = message.header(wanted.nameAt(position));
    FieldValue value = wanted.valueAt(position);
    return seen != null && (value instanceof FieldValue.Null || key(value).equals(key(seen)));
  }

  private String describe(int position, Message message) {
    String name = wanted.nameAt(position);
    String seen =
        "the header " + UserText.quote(name) + " is " + ValueText.of(message.header(name));
    FieldValue value = wanted.valueAt(position);
    return holds(position, message) || value instanceof FieldValue.Null
        ? seen
        : seen + ", not " + ValueText.of(value);
  }
}
