package dev.warren.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** RabbitMQ's keys that do not take effect here, as {@code rabbitmq-keys.txt} lists them. */
final class RabbitKeys {
  private static final Pattern HEADING = Pattern.compile("\\[(ignored|refused)] (.+)");
  private static final Pattern ENTRY = Pattern.compile("([^:=]+)(?::(\\w+))?(?:=(.+))?");
  private static final Pattern ALTERNATIVES = Pattern.compile("\\{([^{}]*)}");
  private static final Map<String, ValueType<?>> TYPES =
      Map.of(
          "size",
          Types.SIZE,
          "bool",
          Types.BOOLEAN,
          "none",
          Types.oneOf("none"),
          "port",
          Types.integer(0, 65535),
          "count",
          Types.integer(0, Integer.MAX_VALUE),
          "listener",
          Types.LISTENER);
  private static final List<Entry> ENTRIES = load();

  /**
   * One key, or one family of them.
   *
   * @param onlyValue the value that the entry is about; empty for any
   */
  record Entry(
      String pattern, String onlyValue, ValueType<?> type, boolean refused, String reason) {
    boolean matches(String key, String value) {
      return (onlyValue.isEmpty() || onlyValue.equalsIgnoreCase(value))
          && KeyPatterns.fill(pattern, key).equals(key);
    }
  }

  private RabbitKeys() {}

  static List<Entry> all() {
    return ENTRIES;
  }

  static Optional<Entry> find(String key, String value) {
    return ENTRIES.stream().filter(entry -> entry.matches(key, value)).findFirst();
  }

  private static List<Entry> load() {
    List<Entry> entries = new ArrayList<>();
    boolean refused = false;
    String reason = "";
    for (String line : resource().lines().toList()) {
      Matcher heading = HEADING.matcher(line);
      if (heading.matches()) {
        refused = heading.group(1).equals("refused");
        reason = heading.group(2);
      } else if (!line.isBlank() && !line.startsWith("#")) {
        for (String word : line.split(" ", -1)) {
          for (String text : expand(word)) {
            entries.add(entry(text, refused, reason));
          }
        }
      }
    }
    return List.copyOf(entries);
  }

  private static Entry entry(String text, boolean refused, String reason) {
    Matcher parts = ENTRY.matcher(text);
    if (!parts.matches()) {
      throw new IllegalStateException("rabbitmq-keys.txt has a faulty entry: " + text);
    }
    ValueType<?> type =
        parts.group(2) == null ? Types.TEXT : requireNonNull(TYPES.get(parts.group(2)), text);
    return new Entry(
        parts.group(1), Objects.requireNonNullElse(parts.group(3), ""), type, refused, reason);
  }

  private static Set<String> expand(String word) {
    Matcher braces = ALTERNATIVES.matcher(word);
    if (!braces.find()) {
      return Set.of(word);
    }
    Set<String> words = new LinkedHashSet<>();
    for (String choice : braces.group(1).split(",", -1)) {
      words.addAll(
          expand(word.substring(0, braces.start()) + choice + word.substring(braces.end())));
    }
    return words;
  }

  private static String resource() {
    try (InputStream in = RabbitKeys.class.getResourceAsStream("rabbitmq-keys.txt")) {
      return new String(requireNonNull(in).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
