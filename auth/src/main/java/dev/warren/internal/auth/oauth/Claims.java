package dev.warren.internal.auth.oauth;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what a verified token says, for one audience. */
record Claims(Map<String, Object> values, OAuthSettings.ResourceServer server) {
  String user() {
    List<String> names =
        server.usernameClaims().isEmpty() ? List.of("sub", "client_id") : server.usernameClaims();
    Map<String, String> texts = texts();
    return names.stream()
        .map(texts::get)
        .filter(name -> name != null && !name.isEmpty())
        .findFirst()
        .orElse("unknown");
  }

  /** The claims that are strings. */
  Map<String, String> texts() {
    Map<String, String> texts = new HashMap<>();
    values.forEach(
        (name, value) -> {
          if (value instanceof String text) {
            texts.put(name, text);
          }
        });
    return texts;
  }

  /** Those that have the prefix, without it. */
  List<String> scopes() {
    String prefix = server.scopePrefix();
    return Stream.concat(Stream.of("scope"), server.scopeClaims().stream())
        .flatMap(claim -> at(values, claim))
        .flatMap(this::words)
        .flatMap(
            word ->
                Stream.concat(
                    Stream.of(word), server.aliases().getOrDefault(word, List.of()).stream()))
        .filter(scope -> scope.startsWith(prefix))
        .map(scope -> scope.substring(prefix.length()))
        .distinct()
        .toList();
  }

  /** A claim's own name may have dots, as a URL does. */
  private static Stream<Object> at(Object value, String path) {
    if (value instanceof List<?> list) {
      return list.stream().filter(Objects::nonNull).flatMap(each -> at(each, path));
    }
    if (!(value instanceof Map<?, ?> object)) {
      return Stream.empty();
    }
    Object whole = object.get(path);
    int dot = path.indexOf('.');
    Object inner = whole == null && dot > 0 ? object.get(path.substring(0, dot)) : null;
    return inner != null ? at(inner, path.substring(dot + 1)) : Stream.ofNullable(whole);
  }

  private Stream<String> words(@Nullable Object value) {
    if (value instanceof String text) {
      return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty());
    } else if (value instanceof List<?> list) {
      return list.stream().flatMap(this::words);
    } else if (value instanceof Map<?, ?> byAudience) {
      return words(byAudience.get(server.id())).map(word -> server.scopePrefix() + word);
    }
    return Stream.empty();
  }
}
