package dev.warren.internal.cli.output;

import dev.warren.internal.cli.command.CliException;
import dev.warren.internal.cli.command.ExitCode;
import dev.warren.internal.common.UserText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One column of a listing.
 *
 * @param cell gives a row's value as anything that {@link Json#write} takes
 */
public record Column<T>(String name, Function<T, @Nullable Object> cell) {

  /** Each row as a JSON object. */
  public static <T> List<Map<String, @Nullable Object>> objects(
      List<Column<T>> columns, List<T> rows) {
    return rows.stream().map(row -> object(columns, row)).toList();
  }

  static <T> Map<String, @Nullable Object> object(List<Column<T>> columns, T row) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    columns.forEach(column -> object.put(column.name(), column.cell().apply(row)));
    return object;
  }

  /** The columns that the user named, separated by spaces or commas, or else the default ones. */
  public static <T> List<Column<T>> select(
      List<Column<T>> known, List<String> arguments, String... defaults) {
    Map<String, Column<T>> byName = new LinkedHashMap<>();
    known.forEach(column -> byName.put(column.name(), column));
    List<String> names =
        arguments.isEmpty()
            ? List.of(defaults)
            : List.of(String.join(",", arguments).split("[, ]+"));
    List<Column<T>> chosen = new ArrayList<>();
    for (String name : new LinkedHashSet<>(names)) {
      Column<T> column = byName.get(name);
      if (column == null) {
        throw new CliException(
            ExitCode.USAGE,
            "there is no column " + UserText.quote(name),
            "The columns are " + String.join(", ", byName.keySet()) + ".");
      }
      chosen.add(column);
    }
    return chosen;
  }
}
