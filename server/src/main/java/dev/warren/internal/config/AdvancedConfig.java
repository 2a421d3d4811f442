package dev.warren.internal.config;

import dev.warren.internal.auth.erlang.Term;
import dev.warren.internal.auth.erlang.TermReader;
import dev.warren.internal.auth.erlang.TermReader.Malformed;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Turns the authentication and TLS parts of an advanced.config into the settings that mean the
 * same.
 */
final class AdvancedConfig {
  private static final Pattern READ_OF_RABBIT =
      Pattern.compile(
          "auth_(backends|mechanisms)|loopback_users|default_(user|pass|vhost|user_tags|permissions)|password_hashing_module|credential_validator|anonymous_login_\\w+|ssl_\\w+");
  private static final Map<String, String> SECTIONS =
      Map.of(
          "rabbitmq_auth_backend_ldap", "auth_ldap",
          "rabbitmq_auth_backend_http", "auth_http",
          "rabbitmq_auth_backend_cache", "auth_cache",
          "rabbitmq_auth_backend_oauth2", "auth_oauth2",
          "rabbitmq_trust_store", "trust_store");

  /** From a key as it is made of the nested names, to what the main file calls it. */
  private static final List<Map.Entry<String, String>> SPELLINGS =
      List.of(
          Map.entry("^ssl_listeners$", "listeners.ssl"),
          Map.entry("^auth_ldap\\.tag_queries$", "auth_ldap.queries.tags"),
          Map.entry("^auth_ldap\\.(\\w+)_query$", "auth_ldap.queries.$1"),
          Map.entry("^auth_ldap\\.pool_size$", "auth_ldap.connection_pool_size"),
          Map.entry(
              "^auth_http\\.ssl_hostname_verification$",
              "auth_http.ssl_options.hostname_verification"),
          Map.entry("\\.server_name_indication$", ".sni"),
          Map.entry("^(auth_oauth2.*)\\.extra_scopes_source$", "$1.additional_scopes_key"),
          Map.entry(
              "^auth_oauth2\\.key_config\\.(default_key|signing_keys|algorithms|jwks_ur[il])$",
              "auth_oauth2.$1"),
          Map.entry("^auth_oauth2\\.key_config\\.", "auth_oauth2.https."));

  private final Path file;
  private final ConfFiles sink;

  private AdvancedConfig(Path file, ConfFiles sink) {
    this.file = file;
    this.sink = sink;
  }

  static void parse(String text, Path file, ConfFiles sink) {
    var reader = new AdvancedConfig(file, sink);
    try {
      if (text.lines().anyMatch(line -> !line.isBlank() && !line.strip().startsWith("%"))) {
        pairsOf(TermReader.read(text)).forEach(reader::section);
      }
    } catch (Malformed e) {
      sink.wrong(new Origin(file, e.line()), Futures.describe(e));
    }
  }

  private static List<Term> pairsOf(Term list) {
    if (!list.hasPairs()) {
      throw new Malformed(list.line(), "expected a list of {Name, Value}");
    }
    return list.items();
  }

  private void section(Term section) {
    String name = section.item(0).text();
    for (Term pair : pairsOf(section.item(1))) {
      String key = pair.item(0).text();
      if (SECTIONS.containsKey(name)) {
        add(SECTIONS.get(name) + "." + key, pair.item(1));
      } else if (name.equals("rabbit") && READ_OF_RABBIT.matcher(key).matches()) {
        add(key, pair.item(1));
      } else {
        sink.ignored(
            originOf(pair),
            name + "." + key,
            "Warren reads only authentication and TLS from this file");
      }
    }
  }

  private void add(String nested, Term value) {
    String key = nested;
    for (Map.Entry<String, String> spelling : SPELLINGS) {
      key = key.replaceFirst(spelling.getKey(), spelling.getValue());
    }
    if (key.startsWith("auth_ldap.queries.")) {
      set(key, value, value.toString());
    } else if (key.matches(".*\\.signing_keys\\..+")) {
      set(key, value, signingKey(value));
    } else if (key.matches("auth_backends\\.\\d+|auth_cache\\.cached_backend")
        && value.isTuple(2)) {
      Term second = value.item(1);
      scalar(key + ".authn", value.item(0));
      scalar(key + ".authz", second.items().size() == 1 ? second.item(0) : second);
    } else if (key.matches("auth_ldap\\.(dn_lookup|other)_bind")) {
      bind(key, value);
    } else if (key.startsWith("listeners.ssl.") && value.isTuple(2)) {
      set(key, value, value.item(0).text() + ":" + value.item(1).text());
    } else if (key.matches(".*\\.(cache_module_args|customize_hostname_check)")) {
      sink.ignored(originOf(value), key, "Warren has no use for it");
    } else if (key.equals("loopback_users") && value.kind() == Term.Kind.LIST) {
      loopbackUsers(value);
    } else if (key.equals("default_user_tags") && value.kind() == Term.Kind.LIST) {
      sink.replace(key, originOf(value));
      set(
          key + ".administrator",
          value,
          Boolean.toString(
              value.items().stream().anyMatch(tag -> tag.text().equals("administrator"))));
      for (Term tag : value.items()) {
        if (!tag.text().equals("administrator")) {
          set(key + "." + tag.text(), tag, "true");
        }
      }
    } else if (key.equals("default_permissions") && value.items().size() == 3) {
      scalar(key + ".configure", value.item(0));
      scalar(key + ".write", value.item(1));
      scalar(key + ".read", value.item(2));
    } else if (key.endsWith(".scope_aliases") || key.equals("auth_oauth2.resource_servers")) {
      numbered(key, value);
    } else if (value.hasPairs()
        && !value.items().isEmpty()
        && !key.matches("auth_backends|listeners\\.ssl")) {
      for (Term pair : value.items()) {
        add(key + "." + pair.item(0).text(), pair.item(1));
      }
    } else if (value.kind() == Term.Kind.LIST) {
      sink.replace(key, originOf(value));
      for (int i = 0; i < value.items().size(); i++) {
        add(key + "." + (i + 1), value.item(i));
      }
    } else {
      scalar(key, value);
    }
  }

  private void bind(String key, Term value) {
    sink.replace(key, originOf(value));
    if (value.isTuple(2)) {
      scalar(key + ".user_dn", value.item(0));
      scalar(key + ".password", value.item(1));
    } else {
      scalar(key, value);
    }
  }

  private void loopbackUsers(Term users) {
    sink.replace("loopback_users", originOf(users));
    if (users.items().stream().noneMatch(user -> user.text().equals("guest"))) {
      set("loopback_users.guest", users, "false");
    }
    users.items().forEach(user -> set("loopback_users." + user.text(), user, "true"));
  }

  /** Their names may be URLs, which cannot be parts of keys. */
  private void numbered(String key, Term entries) {
    sink.replace(key, originOf(entries));
    for (int i = 0; i < pairsOf(entries).size(); i++) {
      String prefix = key + "." + (i + 1);
      Term name = entries.item(i).item(0);
      Term value = entries.item(i).item(1);
      if (key.endsWith(".scope_aliases")) {
        scalar(prefix + ".alias", name);
        set(
            prefix + ".scope",
            value,
            value.isScalar()
                ? value.text()
                : value.items().stream().map(Term::text).collect(Collectors.joining(" ")));
      } else {
        if (pairsOf(value).stream().noneMatch(pair -> pair.item(0).text().equals("id"))) {
          scalar(prefix + ".id", name);
        }
        add(prefix, value);
      }
    }
  }

  private static String signingKey(Term key) {
    if (!key.isTuple(2) || !key.item(0).text().matches("pem|pem_file|json|map")) {
      throw new Malformed(
          key.line(), "expected {pem, Text}, {pem_file, Path}, {json, Text} or {map, Map}");
    }
    return key.item(1).isScalar()
        ? key.item(1).text().strip()
        : pairsOf(key.item(1)).stream()
            .filter(pair -> pair.item(1).kind() == Term.Kind.TEXT)
            .map(pair -> pair.item(0) + ":" + pair.item(1))
            .collect(Collectors.joining(",", "{", "}"));
  }

  private void scalar(String key, Term value) {
    if (!value.isScalar()) {
      sink.wrong(
          originOf(value), UserText.quote(key) + " takes a string, a number or an atom here");
    } else if (value.kind() != Term.Kind.ATOM
        || !value.text().matches("undefined|none")
        || key.equals("anonymous_login_user")) {
      set(key, value, value.text());
    } else {
      sink.replace(key, originOf(value));
    }
  }

  private void set(String key, Term at, String value) {
    sink.setting(new Setting(originOf(at), key, value));
  }

  private Origin originOf(Term term) {
    return new Origin(file, term.line());
  }
}
