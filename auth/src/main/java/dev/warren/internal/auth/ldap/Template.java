package dev.warren.internal.auth.ldap;

import com.unboundid.ldap.sdk.RDN;
import dev.warren.internal.auth.backend.Regex;
import dev.warren.internal.common.UserText;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Text with variables written {@code ${name}}. One that has no value stays as it is written, as in
 * RabbitMQ.
 */
public record Template(String text) {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([^{}]*+)}");
  private static final Pattern KNOWN =
      Pattern.compile(
          "username|user_dn|ad_domain|ad_user|vhost|resource|name|permission|routing_key|client_id|variable_map\\.(username|vhost|client_id)");

  /** Refuses a misspelt variable, which under a {@code not} would let everybody in. */
  public Template {
    VARIABLE.matcher(text).results().forEach(variable -> requireVariable(variable.group(1)));
  }

  static void requireVariable(String name) {
    if (!KNOWN.matcher(name).matches()) {
      throw new IllegalArgumentException("there is no variable " + UserText.quote(name));
    }
  }

  Optional<String> firstUnbound(Map<String, String> variables) {
    return VARIABLE
        .matcher(text)
        .results()
        .map(variable -> variable.group(1))
        .filter(name -> !variables.containsKey(name))
        .findFirst();
  }

  String fill(Map<String, String> variables) {
    return fill(variables, (name, value) -> value);
  }

  /**
   * Whether values go into the parts of a DN. Otherwise it is a whole DN, or a name such as {@code
   * user@domain}.
   */
  boolean isDn() {
    return text.contains("=");
  }

  String fillDn(Map<String, String> variables) {
    return isDn()
        ? fill(
            variables,
            (name, value) ->
                name.equals("user_dn") ? value : new RDN("x", value).toString().substring(2))
        : fill(variables);
  }

  String fillRegex(Map<String, String> variables) {
    return fill(variables, (name, value) -> Regex.literal(value));
  }

  private String fill(Map<String, String> variables, BiFunction<String, String, String> escape) {
    return VARIABLE
        .matcher(text)
        .replaceAll(
            variable -> {
              String value = variables.get(variable.group(1));
              return Matcher.quoteReplacement(
                  value == null ? variable.group() : escape.apply(variable.group(1), value));
            });
  }
}
