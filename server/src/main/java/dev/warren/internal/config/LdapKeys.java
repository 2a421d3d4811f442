package dev.warren.internal.config;

import static dev.warren.internal.config.Types.BOOLEAN;
import static dev.warren.internal.config.Types.oneOf;

import dev.warren.internal.auth.erlang.TermReader;
import dev.warren.internal.auth.ldap.LdapSettings;
import dev.warren.internal.auth.ldap.LdapSettings.Bind;
import dev.warren.internal.auth.ldap.Query;
import dev.warren.internal.auth.ldap.Template;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.HostPort;
import dev.warren.internal.config.Finding.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** The keys of the LDAP backend, and what must hold between them. */
final class LdapKeys {
  private static final Duration TIMEOUT_MAX = Duration.ofMinutes(1);
  private static final Duration AGE_MAX = Duration.ofDays(1);
  private static final ValueType<Template> TEMPLATE =
      parsed("text, with variables such as `${username}`", Template::new);
  private static final ValueType<Query> QUERY = parsed("a query", Query::read);

  // Filled while the class is initialised, and never after.
  private static final List<Key<?>> DECLARED = new ArrayList<>();

  private static final Key<List<HostPort>> SERVERS =
      key("servers.N", "The servers, in the order of preference.").list(Types.peerAddress(0));
  private static final Key<Integer> PORT =
      key("port", "For a server that names none.").value(Types.integer(1, 65535), "389");
  private static final Key<Template> DN_PATTERN =
      key("user_dn_pattern", "The user's DN, or what to look it up by.")
          .value(TEMPLATE, "${username}");
  private static final Key<Optional<Template>> BIND_PATTERN =
      key("user_bind_pattern", "The name to bind with, if that is another.").optional(TEMPLATE);
  private static final Key<Optional<String>> LOOKUP_ATTRIBUTE =
      key("dn_lookup_attribute", "Finds the user's DN by this attribute.").optional(Types.NAME);
  private static final Key<Optional<String>> LOOKUP_BASE =
      key("dn_lookup_base", "Where to search for it.").optional(Types.TEXT);
  private static final BindKeys LOOKUP_BIND =
      BindKeys.of("dn_lookup_bind", "Who searches: the user after its bind, or nobody before it.");
  private static final BindKeys OTHER_BIND = BindKeys.of("other_bind", "Who runs the queries.");
  private static final Key<Optional<String>> GROUP_BASE =
      key("group_lookup_base", "Where to search for nested groups; by default `dn_lookup_base`.")
          .optional(Types.TEXT);
  private static final Key<Boolean> USE_SSL =
      key("use_ssl", "Connects with TLS.").value(BOOLEAN, "false");
  private static final Key<Boolean> USE_STARTTLS =
      key("use_starttls", "Connects plainly, and then starts TLS.").value(BOOLEAN, "false");
  private static final TlsKeys TLS = new TlsKeys(DECLARED::add, false, "auth_ldap.ssl_options");
  private static final Key<Long> TIMEOUT =
      key("timeout", "How long a server has to answer before the next is tried. At most a minute.")
          .value(Types.MILLIS_OR_NEVER, "5000");
  private static final Key<Long> IDLE_TIMEOUT =
      key("idle_timeout", "The age at which a connection is replaced.")
          .value(Types.MILLIS_OR_NEVER, "300000");
  private static final Key<Integer> POOL_SIZE =
      key("connection_pool_size", "The most logins at once, and the most other checks.")
          .value(Types.integer(1, 1024), "64");
  private static final Key<String> LOG =
      key("log", "Logs each decision.")
          .value(oneOf("false", "true", "network", "network_unsafe"), "false");
  private static final Key<Optional<List<Query.ForTag>>> TAGS =
      key("queries.tags", "Who has which tag.")
          .optional(parsed("a list of `{Tag, Query}`", Query::readTags));
  private static final Key<Optional<Query>> IS_ADMIN =
      key("queries.is_admin", "An older way to say who is an `administrator`.").optional(QUERY);
  private static final Key<Optional<Query>> VHOST =
      key("queries.vhost_access", "Who may enter a vhost. By default, all.").optional(QUERY);
  private static final Key<Optional<Query>> RESOURCE =
      key("queries.resource_access", "Who may use an exchange or a queue. By default, all.")
          .optional(QUERY);
  private static final Key<Optional<Query>> TOPIC =
      key("queries.topic_access", "Who may use a routing key. By default, all.").optional(QUERY);

  private record BindKeys(
      Key<String> choice, Key<Optional<String>> name, Key<Optional<String>> password) {
    static BindKeys of(String prefix, String description) {
      return new BindKeys(
          key(prefix, description).value(oneOf("as_user", "anon"), "as_user"),
          key(prefix + ".user_dn", "An account to do that instead.").optional(Types.TEXT),
          key(prefix + ".password", "Its password.").secret().optional(Types.PASSWORD));
    }

    Bind bind(Configuration config) {
      return config
          .get(name)
          .map(dn -> Bind.as(dn, config.get(password).orElse("")))
          .orElse(config.get(choice).equals("anon") ? Bind.ANONYMOUS : Bind.AS_USER);
    }

    void judge(ConfigCheck check) {
      check.require(name, password);
      check.require(password, name);
      if (check.isSet(name)) {
        check.overrule(choice, Verdict.IGNORED, name + " outranks it");
      }
    }
  }

  private LdapKeys() {}

  static List<Key<?>> all() {
    return DECLARED;
  }

  private static Key.Declaration key(String name, String description) {
    return new Key.Declaration(DECLARED::add, "auth_ldap." + name, description);
  }

  private static <T> ValueType<T> parsed(String description, Function<String, T> reader) {
    return ValueType.of(
        description,
        text -> {
          try {
            return Optional.of(reader.apply(text));
          } catch (TermReader.Malformed e) {
            throw new BadValue(
                (text.contains("\n") ? "in line " + e.line() + " of the value, " : "in the value, ")
                    + e.getMessage());
          } catch (IllegalArgumentException e) {
            throw new BadValue(Futures.describe(e));
          }
        });
  }

  static LdapSettings settings(Configuration config) {
    String base = config.get(LOOKUP_BASE).orElse("");
    return new LdapSettings(
        config.get(SERVERS).stream()
            .map(
                server ->
                    server.port() == 0 ? new HostPort(server.host(), config.get(PORT)) : server)
            .toList(),
        config.get(USE_SSL)
            ? LdapSettings.Transport.LDAPS
            : config.get(USE_STARTTLS)
                ? LdapSettings.Transport.STARTTLS
                : LdapSettings.Transport.PLAIN,
        TLS.settings(config, Slots.TOP),
        config.get(DN_PATTERN),
        config.get(BIND_PATTERN).orElse(null),
        lookupAttribute(config)
            .map(attribute -> new LdapSettings.Lookup(base, attribute, LOOKUP_BIND.bind(config)))
            .orElse(null),
        OTHER_BIND.bind(config),
        config.get(GROUP_BASE).orElse(base),
        within(config.get(TIMEOUT), TIMEOUT_MAX),
        within(config.get(IDLE_TIMEOUT), AGE_MAX),
        config.get(POOL_SIZE),
        !config.get(LOG).equals("false"),
        new LdapSettings.Queries(
            Stream.concat(
                    config.get(TAGS).orElse(List.of()).stream(),
                    config
                        .get(IS_ADMIN)
                        .map(query -> new Query.ForTag("administrator", query))
                        .stream())
                .toList(),
            config.get(VHOST).orElse(Query.TRUE),
            config.get(RESOURCE).orElse(Query.TRUE),
            config.get(TOPIC).orElse(Query.TRUE)));
  }

  private static Optional<String> lookupAttribute(Configuration config) {
    return config.get(LOOKUP_ATTRIBUTE).filter(attribute -> !attribute.equals("none"));
  }

  private static Duration within(long millis, Duration most) {
    return Duration.ofMillis(millis == 0 ? most.toMillis() : Math.min(millis, most.toMillis()));
  }

  /** Takes what refuses the lines that name this backend. */
  static void judge(ConfigCheck check, Configuration config, Consumer<String> refuse) {
    if (!check.isSet(SERVERS)) {
      refuse.accept("ldap needs " + SERVERS);
    }
    LOOKUP_BIND.judge(check);
    OTHER_BIND.judge(check);
    if (lookupAttribute(config).isEmpty()) {
      check.ignoreAll("auth_ldap\\.dn_lookup_bind.*", "it needs " + LOOKUP_ATTRIBUTE);
    } else {
      check.require(LOOKUP_ATTRIBUTE, LOOKUP_BASE);
      if (!LOOKUP_BIND.bind(config).asUser()) {
        check.overrule(BIND_PATTERN, Verdict.IGNORED, "the user binds as the DN that is looked up");
      }
    }
    if (!within(config.get(TIMEOUT), TIMEOUT_MAX).equals(Duration.ofMillis(config.get(TIMEOUT)))) {
      check.warn(TIMEOUT, "a server gets a minute to answer");
    }
    if (config.get(LOG).startsWith("network")) {
      check.warn(LOG, "decisions are logged, and traffic is not");
    }
    if (config.get(USE_SSL) && config.get(USE_STARTTLS)) {
      check.overrule(USE_STARTTLS, Verdict.WRONG, "it cannot be combined with " + USE_SSL);
    } else if (config.get(USE_SSL) || config.get(USE_STARTTLS)) {
      TLS.judge(check, config, Slots.TOP);
    } else {
      check.ignoreAll(
          "auth_ldap\\.ssl_options\\..*", "it needs " + USE_SSL + " or " + USE_STARTTLS);
    }
  }
}
