package dev.warren.internal.admin.http;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields that a request asks for with {@code columns=name,message_stats.publish}. */
final class Columns {
  private final List<String> paths;
  private final Set<String> lookup;

  private Columns(List<String> paths) {
    this.paths = paths;
    lookup = new HashSet<>(paths);
  }

  static Columns of(ApiRequest request) {
    return new Columns(
        request.incoming().queries("columns").stream()
            .flatMap(list -> Stream.of(list.split(",", -1)))
            .map(String::strip)
            .filter(path -> !path.isEmpty())
            .toList());
  }

  /** Whether any field is wanted whose name begins with one of these. */
  boolean wantsAny(String... beginnings) {
    return paths.isEmpty()
        || paths.stream().anyMatch(path -> Stream.of(beginnings).anyMatch(path::startsWith));
  }

  Object select(Map<String, @Nullable Object> row) {
    return paths.isEmpty() ? row : select(row, "");
  }

  private Object select(Object value, String prefix) {
    if (value instanceof Collection<?> items) {
      return items.stream().map(item -> item == null ? null : select(item, prefix)).toList();
    }
    if (!(value instanceof Map<?, ?> fields)) {
      return value;
    }
    Map<String, @Nullable Object> chosen = Json.object();
    fields.forEach(
        (name, field) -> {
          String path = prefix + name;
          if (lookup.contains(path)) {
            chosen.put(name.toString(), field);
          } else if ((field instanceof Map || field instanceof Collection)
              && wantsAny(path + ".")) {
            chosen.put(name.toString(), select(field, path + "."));
          }
        });
    return chosen;
  }

  static @Nullable Object valueAt(Map<String, @Nullable Object> row, String path) {
    Object value = row;
    for (String name : path.split("\\.", -1)) {
      value = value instanceof Map<?, ?> fields ? fields.get(name) : null;
    }
    return value;
  }
}
