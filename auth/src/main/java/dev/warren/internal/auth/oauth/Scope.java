package dev.warren.internal.auth.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.warren.auth.Access;
import dev.warren.auth.Question;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A permission such as {@code read:vhost/name/key}. Each pattern is the texts between its
 * wildcards.
 *
 * @param key null if the scope has no third part
 */
record Scope(
    String text, Access access, List<String> vhost, List<String> name, @Nullable List<String> key) {
  private static final Pattern FORM =
      Pattern.compile("(configure|write|read):([^/]*+)/([^/]*+)(?:/([^/]*+))?");
  private static final Pattern VARIABLE = Pattern.compile("\\{([^{}]++)}");

  /** Nothing if it is no permission. */
  static Optional<Scope> read(String text) {
    Matcher parts = FORM.matcher(text);
    try {
      return !parts.matches()
          ? Optional.empty()
          : Optional.of(
              new Scope(
                  text,
                  Access.valueOf(parts.group(1).toUpperCase(Locale.ROOT)),
                  pattern(parts.group(2)),
                  pattern(parts.group(3)),
                  parts.group(4) == null ? null : pattern(parts.group(4))));
    } catch (IllegalArgumentException badEscape) {
      return Optional.empty();
    }
  }

  private static List<String> pattern(String text) {
    return Stream.of(text.split("\\*", -1))
        .map(part -> URLDecoder.decode(part.replace("+", "%2B"), UTF_8))
        .toList();
  }

  /** A claim's value is never a wildcard. */
  boolean allows(Question question, Map<String, String> claims) {
    Function<String, @Nullable String> variables =
        variable -> variable.equals("vhost") ? question.vhost() : claims.get(variable);
    if (!matches(vhost, question.vhost(), variables)) {
      return false;
    }
    return switch (question.kind()) {
      case VHOST -> true;
      case EXCHANGE, QUEUE ->
          access == question.access() && matches(name, question.name(), variables);
      case TOPIC ->
          access == question.access()
              && matches(name, question.name(), variables)
              && key != null
              && matches(key, question.routingKey(), variables);
    };
  }

  private static boolean matches(
      List<String> pattern, String subject, Function<String, @Nullable String> variables) {
    String first = expand(pattern.get(0), variables);
    if (pattern.size() == 1 || !subject.startsWith(first)) {
      return pattern.size() == 1 && subject.equals(first);
    }
    int at = first.length();
    for (int i = 1; i < pattern.size() - 1; i++) {
      String part = expand(pattern.get(i), variables);
      at = subject.indexOf(part, at);
      if (at < 0) {
        return false;
      }
      at += part.length();
    }
    String last = expand(pattern.get(pattern.size() - 1), variables);
    return subject.length() - at >= last.length() && subject.endsWith(last);
  }

  private static String expand(String part, Function<String, @Nullable String> variables) {
    return part.indexOf('{') < 0
        ? part
        : VARIABLE
            .matcher(part)
            .replaceAll(
                variable ->
                    Matcher.quoteReplacement(
                        Objects.requireNonNullElse(
                            variables.apply(variable.group(1)), variable.group())));
  }
}
