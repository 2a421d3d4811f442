package dev.warren.internal.config;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * How one output of the log lays out its lines.
 *
 * @param time a value of {@code time_format}
 * @param level a value of {@code level_format}
 * @param template for plain text, with variables such as {@code $msg}
 * @param fields for JSON, in order: each field with its new name, or with {@link #DROPPED}
 * @param verbosity for JSON: by level, the number for the field {@code verbosity}
 */
public record LogFormat(
    boolean json,
    String time,
    String level,
    boolean singleLine,
    String template,
    Map<String, String> fields,
    Map<String, Integer> verbosity) {
  /** In either map, all that it does not name. */
  public static final String OTHERS = "*";

  public static final String DROPPED = "-";
  public static final Pattern VARIABLE = Pattern.compile("\\$([a-zA-Z_][a-zA-Z0-9_]*)");

  /** What a template or a field map can name. */
  static final List<String> KNOWN = List.of("time", "level", "msg", "node", "logger", "pid");
}
