package dev.warren.internal.cli.output;

import dev.warren.types.v1.Fields.Table;
import dev.warren.types.v1.Fields.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Values as the text of a table's cell. */
public final class Cells {
  private Cells() {}

  static String text(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(Cells::text).collect(Collectors.joining(", ", "[", "]"));
    }
    if (value instanceof Table || value instanceof Value || value instanceof Map) {
      return Json.write(value);
    }
    return value == null ? "" : value.toString();
  }

  /** Pads the cells of each column to one width, and joins each row into a line. */
  public static List<String> align(List<List<String>> rows) {
    Map<Integer, Integer> widths = new HashMap<>();
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths.merge(i, width(row.get(i)), Math::max);
      }
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        line.append(row.get(i))
            .append(" ".repeat(widths.getOrDefault(i, 0) - width(row.get(i)) + 2));
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }

  private static int width(String text) {
    return text.codePointCount(0, text.length());
  }
}
