package dev.warren.internal.routing;

import static dev.warren.internal.routing.RoutingFixture.VHOST;
import static dev.warren.internal.routing.RoutingFixture.binding;
import static dev.warren.internal.routing.RoutingFixture.value;

import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random bindings and messages, each binding with a plain matcher that shares no product code. */
final class NaiveMatchers {
  record Case(Binding binding, Predicate<Message> matches) {}

  /** The truth is 0 for FALSE, 1 for UNKNOWN and 2 for TRUE, so AND is min and OR is max. */
  private record Condition(String text, Function<Message, Integer> truth) {}

  private static final List<String> NAMES = List.of("a", "b", "c");
  private static final List<Object> CONSTANTS =
      List.of(
          -1, 0, 1, 2, 3, 1.0, 2.5, -0.0, 1L << 53, (1L << 53) + 1, "", "a", "ab", "Ab", "b", true);
  private static final List<Object> MORE_VALUES =
      List.of(new BigDecimal("2.50"), new BigDecimal("1.0"), "abc", FieldValue.NULL, List.of(1));

  private final Random random;

  NaiveMatchers(Random random) {
    this.random = random;
  }

  Case next(String type, String queue) {
    return switch (type) {
      case "fanout" -> new Case(binding("x", queue, key("a", "b")), message -> true);
      case "direct" -> direct(queue);
      case "topic" -> topic(queue);
      case "headers" -> headers(queue);
      default -> filter(queue);
    };
  }

  Message message() {
    Map<String, FieldValue> headers = new HashMap<>();
    for (String name : List.of("a", "b", "c", "x-a", rareName(), rareName())) {
      if (random.nextInt(5) > 0) {
        headers.put(name, value(pick(random.nextInt(4) == 0 ? MORE_VALUES : CONSTANTS)));
      }
    }
    return Message.of(key("a", "b", "", "*"), FieldTable.copyOf(headers));
  }

  private Case direct(String queue) {
    String key = key("a", "b", "");
    return new Case(
        binding("x", queue, key, "n", random.nextInt(2)), m -> m.routingKey().equals(key));
  }

  private Case topic(String queue) {
    String pattern = key("a", "b", "", "*", "#", "#");
    return new Case(
        binding("x", queue, pattern, "n", random.nextInt(2)),
        message -> fits(words(pattern), words(message.routingKey())));
  }

  private static List<String> words(String key) {
    return key.isEmpty() ? List.of() : List.of(key.split("\\.", -1));
  }

  private static boolean fits(List<String> pattern, List<String> key) {
    if (pattern.isEmpty()) {
      return key.isEmpty();
    }
    List<String> rest = pattern.subList(1, pattern.size());
    if (pattern.get(0).equals("#")) {
      return IntStream.rangeClosed(0, key.size())
          .anyMatch(n -> fits(rest, key.subList(n, key.size())));
    }
    return !key.isEmpty()
        && (pattern.get(0).equals("*") || pattern.get(0).equals(key.get(0)))
        && fits(rest, key.subList(1, key.size()));
  }

  private Case headers(String queue) {
    String mode = pick(List.of("all", "any", "all-with-x", "any-with-x"));
    Map<String, FieldValue> wanted = new HashMap<>();
    for (int i = random.nextInt(4); i > 0; i--) {
      wanted.put(
          pick(List.of("a", "b", "x-a", rareName())),
          random.nextInt(3) == 0 ? FieldValue.NULL : value(pick(CONSTANTS)));
    }
    FieldTable arguments = FieldTable.copyOf(wanted).with("x-match", value(mode));
    return new Case(
        new Binding(VHOST, "x", Destination.queue(queue), "", arguments),
        message -> {
          Stream<String> names =
              wanted.keySet().stream().filter(name -> mode.endsWith("x") || !name.startsWith("x-"));
          Predicate<String> holds =
              name ->
                  wanted.get(name).equals(FieldValue.NULL)
                      ? message.header(name) != null
                      : wanted.get(name).equals(message.header(name));
          return mode.startsWith("any") ? names.anyMatch(holds) : names.allMatch(holds);
        });
  }

  private Case filter(String queue) {
    Condition condition = condition(random.nextInt(4));
    return new Case(
        binding("x", queue, "", "routingkey", condition.text()),
        message -> condition.truth().apply(message) == 2);
  }

  private Condition condition(int depth) {
    if (depth == 0) {
      return term(random.nextInt(6) == 0 ? rareName() : pick(NAMES));
    }
    Condition left = condition(depth - 1);
    Condition right = condition(random.nextInt(depth));
    return switch (random.nextInt(6)) {
      case 0 -> new Condition("NOT (" + left.text() + ")", m -> 2 - left.truth().apply(m));
      case 1, 2 -> join(left, "OR", right, Math::max);
      default -> join(left, "AND", right, Math::min);
    };
  }

  private static Condition join(
      Condition left, String word, Condition right, BiFunction<Integer, Integer, Integer> rule) {
    return new Condition(
        "(" + left.text() + " " + word + " " + right.text() + ")",
        message -> rule.apply(left.truth().apply(message), right.truth().apply(message)));
  }

  private Condition term(String name) {
    Object a = pick(CONSTANTS);
    Object b = pick(CONSTANTS);
    String operator = pick(List.of("=", "<>", "<", "<=", ">", ">="));
    return switch (random.nextInt(8)) {
      case 0 ->
          known(
              name,
              name + " IN (" + sql(a) + ", " + sql(b) + ")",
              v -> compare(v, "=", value(a)) || compare(v, "=", value(b)));
      case 1 ->
          known(
              name,
              name + " BETWEEN " + sql(a) + " AND " + sql(b),
              v -> compare(v, ">=", value(a)) && compare(v, "<=", value(b)));
      case 2 -> like(name);
      case 3 -> new Condition("EXISTS(" + name + ")", m -> isNull(m.header(name)) ? 0 : 2);
      case 4 -> known(name, sql(a) + operator + name, v -> compare(value(a), operator, v));
      case 5 ->
          new Condition(
              name,
              m -> m.header(name) instanceof FieldValue.Bool bool ? (bool.value() ? 2 : 0) : 1);
      default -> known(name, name + operator + sql(a), v -> compare(v, operator, value(a)));
    };
  }

  private Condition like(String name) {
    String pattern = key("a", "A", "b", "%", "%", "_").replace(".", "");
    boolean blind = random.nextBoolean();
    Pattern regex =
        Pattern.compile(
            pattern.replace("%", ".*").replace("_", "."), blind ? Pattern.CASE_INSENSITIVE : 0);
    return new Condition(
        name + (blind ? " ILIKE " : " LIKE ") + sql(pattern),
        m ->
            m.header(name) instanceof FieldValue.Text text
                ? (regex.matcher(text.value()).matches() ? 2 : 0)
                : 1);
  }

  private static Condition known(String name, String text, Predicate<FieldValue> test) {
    return new Condition(text, m -> isNull(m.header(name)) ? 1 : test.test(m.header(name)) ? 2 : 0);
  }

  private static boolean isNull(FieldValue value) {
    return value == null || value.equals(FieldValue.NULL);
  }

  private static boolean compare(FieldValue left, String operator, FieldValue right) {
    int order;
    if (number(left) != null && number(right) != null) {
      order = number(left).compareTo(number(right));
    } else if (left instanceof FieldValue.Text a && right instanceof FieldValue.Text b) {
      order = a.value().compareTo(b.value());
    } else {
      return operator.equals(left.equals(right) ? "=" : "<>");
    }
    return operator.contains(order < 0 ? "<" : order > 0 ? ">" : "=");
  }

  private static BigDecimal number(FieldValue value) {
    if (value instanceof FieldValue.Int integer) {
      return BigDecimal.valueOf(integer.value());
    } else if (value instanceof FieldValue.Real real) {
      return new BigDecimal(real.value());
    }
    return value instanceof FieldValue.Decimal decimal ? decimal.value() : null;
  }

  private static String sql(Object constant) {
    return constant instanceof String ? "'" + constant + "'" : constant.toString();
  }

  private String rareName() {
    return "h" + random.nextInt(24);
  }

  private String key(String... words) {
    return random
        .ints(random.nextInt(6), 0, words.length)
        .mapToObj(i -> words[i])
        .collect(Collectors.joining("."));
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }
}
