package dev.warren.internal.config;

import static dev.warren.internal.config.Types.oneOf;

import dev.warren.internal.common.LogLevel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The keys that each output of the log has: its level and its format. */
public final class LogOutputKeys {
  static final ValueType<LogLevel> LEVEL = ValueType.of(LogLevel.CHOICES, LogLevel::named);
  private static final String LEVELS =
      "debug|info|notice|warning|error|critical|alert|emergency|\\*";

  private final Consumer<Key<?>> register;
  private final String prefix;
  private final Key<Optional<LogLevel>> level;
  private final Key<String> formatter;
  private final Key<String> time;
  private final Key<String> levelFormat;
  private final Key<String> singleLine;
  private final Key<String> template;
  private final Key<Map<String, String>> fields;
  private final Key<Optional<Map<String, String>>> verbosity;

  LogOutputKeys(Consumer<Key<?>> register, String name, String defaultTemplate) {
    this.register = register;
    prefix = "log." + name;
    level = key("level", "The least level that this output takes.").optional(LEVEL);
    formatter = key("formatter", "Its format.").value(oneOf("plaintext", "json"), "plaintext");
    time =
        key("formatter.time_format", "How it writes the time.")
            .value(
                oneOf("rfc3339_space", "rfc3339_T", "epoch_usecs", "epoch_secs", "lager_default"),
                "rfc3339_space");
    levelFormat =
        key(
                "formatter.level_format",
                "The level in lower or upper case, whole or in 3 or 4 letters.")
            .value(oneOf("lc", "uc", "lc3", "uc3", "lc4", "uc4"), "lc");
    singleLine =
        key(
                "formatter.single_line",
                "Whether a stack trace in plain text stays on its entry's line.")
            .value(oneOf("on|true", "off|false"), name.equals("syslog") ? "on" : "off");
    template =
        key(
                "formatter.plaintext.format",
                "A line, from `$time`, `$level`, `$msg`, `$node`, `$logger` and `$pid`, which is the thread.")
            .value(Types.TEXT, defaultTemplate);
    fields =
        key(
                "formatter.json.field_map",
                "The first fields, in order. `time:ts` renames one, `node:-` drops one, and `*:-` drops the rest.")
            .value(
                pairs("fields such as time:ts level msg *:-", "\\w+(:(\\w+|-))?|\\*:-"),
                "time level msg");
    verbosity =
        key(
                "formatter.json.verbosity_map",
                "Adds the field `verbosity`, with a number for each level; `*` is any other.")
            .optional(
                pairs(
                    "levels and numbers such as debug:7 info:6 *:0",
                    "(" + LEVELS + "):-?[0-9]{1,9}"));
  }

  private Key.Declaration key(String name, String description) {
    return new Key.Declaration(
        register,
        prefix + "." + name,
        prefix.equals("log.console") ? description : "As for `log.console`.");
  }

  /** A word without a colon stands for itself. */
  private static ValueType<Map<String, String>> pairs(String description, String word) {
    return ValueType.of(
        description,
        text -> {
          Map<String, String> pairs = new LinkedHashMap<>();
          for (String each : text.strip().split("\\s+", -1)) {
            String[] halves = each.split(":", 2);
            if (!each.matches(word) || pairs.put(halves[0], halves[halves.length - 1]) != null) {
              return Optional.empty();
            }
          }
          return Optional.of(pairs);
        });
  }

  public String name() {
    return prefix;
  }

  public LogLevel level(Configuration config) {
    return config.get(level).orElse(config.get(LogKeys.DEFAULT_LEVEL));
  }

  public LogFormat format(Configuration config) {
    return new LogFormat(
        isJson(config),
        config.get(time),
        config.get(levelFormat),
        config.get(singleLine).equals("on"),
        config.get(template),
        config.get(fields),
        config.get(verbosity).orElse(Map.of()).entrySet().stream()
            .collect(
                Collectors.toMap(Map.Entry::getKey, each -> Integer.valueOf(each.getValue()))));
  }

  private boolean isJson(Configuration config) {
    return config.get(formatter).equals("json");
  }

  void judge(ConfigCheck check, Configuration config) {
    if (check.isWrong(formatter)) {
      return;
    }
    boolean json = isJson(config);
    (json ? List.<Key<?>>of(template) : List.<Key<?>>of(fields, verbosity))
        .forEach(
            key ->
                check.overrule(
                    key, Finding.Verdict.IGNORED, formatter + " is " + config.get(formatter)));
    List<String> named =
        LogFormat.VARIABLE
            .matcher(config.get(template))
            .results()
            .map(found -> found.group(1))
            .toList();
    warnOfUnknown(check, template, named.stream());
    if (!named.contains("msg")) {
      check.warn(template, "without $msg the lines do not say what happened");
    }
    warnOfUnknown(
        check,
        fields,
        config.get(fields).entrySet().stream()
            .filter(field -> !field.getValue().equals(LogFormat.DROPPED))
            .map(Map.Entry::getKey)
            .filter(
                name ->
                    !name.equals("exception")
                        && !(name.equals("verbosity") && check.isSet(verbosity))));
  }

  private static void warnOfUnknown(ConfigCheck check, Key<?> key, Stream<String> names) {
    List<String> unknown = names.filter(name -> !LogFormat.KNOWN.contains(name)).toList();
    if (!unknown.isEmpty()) {
      check.warn(
          key,
          "Warren's lines have no "
              + String.join(" or ", unknown)
              + "; they have "
              + String.join(", ", LogFormat.KNOWN));
    }
  }
}
