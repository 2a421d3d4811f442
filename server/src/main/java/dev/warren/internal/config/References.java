package dev.warren.internal.config;

import dev.warren.internal.common.UserText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Replaces {@code $(NAME)} with the value of that key, or else of that environment variable. */
final class References {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\(([^()]*+)\\)");
  private static final int DEPTH_MAX = 8;
  private static final int VALUE_CHARS_MAX = 64 * 1024;

  private final Map<String, String> keys = new HashMap<>();
  private final Map<String, String> expanded = new HashMap<>();
  private final Map<String, String> environment;

  References(List<Setting> settings, Map<String, String> environment) {
    settings.forEach(setting -> keys.put(setting.key(), setting.value()));
    this.environment = environment;
  }

  String expand(Setting setting, boolean secret) {
    if (setting.origin().file() == null) {
      return setting.value();
    }
    // What looks like a reference inside a password may be a part of the password.
    return expand(setting.value(), secret && !REFERENCE.matcher(setting.value()).matches(), 0);
  }

  private String expand(String value, boolean hideNames, int depth) {
    if (depth > DEPTH_MAX) {
      throw new BadValue("its $(...) references form a loop, or nest over " + DEPTH_MAX + " deep");
    }
    StringBuilder result = new StringBuilder();
    Matcher reference = REFERENCE.matcher(value);
    while (reference.find()) {
      String replacement = lookUp(reference.group(1).strip(), hideNames, depth);
      reference.appendReplacement(result, Matcher.quoteReplacement(replacement));
      if (result.length() > VALUE_CHARS_MAX) {
        throw new BadValue("it expands to more than " + VALUE_CHARS_MAX + " characters");
      }
    }
    return reference.appendTail(result).toString();
  }

  private String lookUp(String name, boolean hideNames, int depth) {
    String written = keys.get(name);
    if (written != null && !expanded.containsKey(name)) {
      expanded.put(name, expand(written, hideNames, depth + 1));
    }
    String value = written != null ? expanded.get(name) : environment.get(name);
    if (value == null) {
      throw new BadValue(
          hideNames
              ? "its $(...) names an environment variable that is not set"
              : "the environment variable " + UserText.quote(name) + " is not set");
    }
    return value;
  }
}
