package dev.warren.internal.config;

import static dev.warren.internal.config.Finding.Verdict.IGNORED;
import static dev.warren.internal.config.Finding.Verdict.WRONG;

import dev.warren.auth.AuthBackend;
import dev.warren.auth.AuthCacheStore;
import dev.warren.internal.amqp.Mechanisms;
import dev.warren.internal.auth.AuthSettings;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** What must hold between the keys for logins, permissions and the listeners' TLS. */
final class AuthRules {
  private static final Set<String> BUILT_IN =
      Set.of(
          AuthSettings.INTERNAL,
          AuthSettings.CACHE,
          AuthSettings.HTTP,
          AuthSettings.LDAP,
          AuthSettings.OAUTH);
  private static final List<Key<?>> CACHED =
      List.of(AuthKeys.CACHED, AuthKeys.CACHED_AUTHN, AuthKeys.CACHED_AUTHZ);
  private static final List<Key<?>> NAMING =
      Stream.concat(Stream.of(AuthKeys.BACKENDS, AuthKeys.AUTHN, AuthKeys.AUTHZ), CACHED.stream())
          .toList();

  private final ConfigCheck check;
  private final Configuration config;
  private final AuthConfig auth;
  private final Set<String> used;

  AuthRules(ConfigCheck check, Configuration config) {
    this.check = check;
    this.config = config;
    auth = new AuthConfig(config);
    used = auth.backendsInUse();
  }

  void apply() {
    if (NAMING.stream().noneMatch(check::isWrong)) {
      backends();
    }
    passwords();
    tls();
    mechanisms();
  }

  private void backends() {
    ifUsed(AuthSettings.CACHE, this::cache);
    ifUsed(AuthSettings.HTTP, this::http);
    ifUsed(
        AuthSettings.LDAP,
        () -> LdapKeys.judge(check, config, reason -> refuse(AuthSettings.LDAP, reason)));
    ifUsed(
        AuthSettings.OAUTH,
        () -> OAuthKeys.judge(check, config, reason -> refuse(AuthSettings.OAUTH, reason)));
    for (String name : used) {
      if (!BUILT_IN.contains(name) && !mayBeProvided(AuthBackend.class, AuthBackend::name, name)) {
        refuse(
            name,
            "Warren has internal, http, ldap, oauth2 and cache; another backend needs a plugin in "
                + Keys.PLUGINS_DIR);
      }
    }
    check.overrule(
        AuthKeys.PLUGIN_SETTINGS,
        (slot, value) ->
            BUILT_IN.contains(slot.split(Key.SLOT_SEPARATOR, 2)[0])
                || !used.contains(slot.split(Key.SLOT_SEPARATOR, 2)[0]),
        IGNORED,
        "auth_backends names no such plugin");
  }

  private void ifUsed(String backend, Runnable judge) {
    if (used.contains(backend)) {
      judge.run();
    } else {
      check.ignoreAll("auth_" + backend + "\\..*", "auth_backends does not name " + backend);
    }
  }

  private void refuse(String backend, String reason) {
    NAMING.forEach(
        key -> check.overrule(key, (slot, value) -> value.equals(backend), WRONG, reason));
  }

  /** The jars in the plugins' folder are opened only by a node that starts. */
  private <T> boolean mayBeProvided(Class<T> service, Function<T, String> nameOf, String name) {
    return check.isSet(Keys.PLUGINS_DIR)
        || ServiceLoader.load(service, service.getClassLoader()).stream()
            .anyMatch(found -> nameOf.apply(found.get()).equals(name));
  }

  private void cache() {
    CACHED.forEach(
        key ->
            check.overrule(
                key,
                (slot, value) -> value.equals(AuthSettings.CACHE),
                WRONG,
                "the cache cannot stand for itself"));
    String store = config.get(AuthKeys.CACHE_STORE);
    if (!store.equals(AuthSettings.BUILT_IN_STORE)) {
      check.overrule(AuthKeys.CACHE_ENTRIES, IGNORED, "a plugin's store has its own limit");
      if (!mayBeProvided(AuthCacheStore.class, AuthCacheStore::name, store)) {
        check.overrule(
            AuthKeys.CACHE_STORE,
            WRONG,
            "a store that is not built in needs a plugin in " + Keys.PLUGINS_DIR);
      }
    }
    if (Set.of(AuthSettings.INTERNAL, AuthSettings.OAUTH)
        .containsAll(List.of(auth.cached().authn(), auth.cached().authz()))) {
      check.ignoreAll(
          "auth_cache\\.(cache_.*|max_entries)",
          "internal and oauth2 answer from the node's memory, so nothing is cached");
    }
  }

  private void http() {
    if (Stream.of(
            AuthKeys.USER_PATH, AuthKeys.VHOST_PATH, AuthKeys.RESOURCE_PATH, AuthKeys.TOPIC_PATH)
        .anyMatch(path -> config.get(path).getScheme().equalsIgnoreCase("https"))) {
      AuthKeys.HTTP_TLS.judge(check, config, Slots.TOP);
    } else {
      check.ignoreAll("auth_http\\.ssl_options\\..*", "no auth_http path is https://");
    }
  }

  private void passwords() {
    String validator = config.get(AuthKeys.VALIDATOR);
    if (validator.endsWith("regexp")) {
      check.require(AuthKeys.VALIDATOR, AuthKeys.PASSWORD_PATTERN);
    } else {
      check.overrule(
          AuthKeys.PASSWORD_PATTERN, IGNORED, AuthKeys.VALIDATOR + " names another rule");
    }
    if (!validator.endsWith("length")) {
      check.overrule(AuthKeys.PASSWORD_LENGTH, IGNORED, AuthKeys.VALIDATOR + " names another rule");
    }
  }

  private void tls() {
    if (!Hosts.isLoopback(config.get(Keys.ADMIN_LISTENER).host())) {
      check.warn(
          Keys.ADMIN_LISTENER,
          "passwords cross the network in plain text; " + AuthKeys.ADMIN_TLS_LISTENER + " has TLS");
    }
    if (auth.hasTlsListener()) {
      check.require(AuthKeys.TLS_LISTENERS, AuthKeys.LISTENER_TLS.certificate);
      check.require(AuthKeys.ADMIN_TLS_LISTENER, AuthKeys.LISTENER_TLS.certificate);
      AuthKeys.LISTENER_TLS.judge(check, config, Slots.TOP);
    } else if (!check.isWrong(AuthKeys.TLS_LISTENERS)
        && !check.isWrong(AuthKeys.ADMIN_TLS_LISTENER)) {
      check.ignoreAll(
          "ssl_options\\..*|ssl_handshake_timeout",
          "no listener has TLS; add " + AuthKeys.TLS_LISTENERS);
    }
  }

  private void mechanisms() {
    if (check.isWrong(AuthKeys.MECHANISMS) || check.isWrong(AuthKeys.TLS_LISTENERS)) {
      return;
    }
    Mechanisms mechanisms = auth.mechanisms();
    boolean certificates =
        auth.hasTlsListener() && AuthKeys.LISTENER_TLS.settings(config, Slots.TOP).verifiesPeer();
    String needs = "EXTERNAL needs a TLS listener and ssl_options.verify = verify_peer";
    if (mechanisms.offered(certificates).isEmpty()) {
      check.overrule(
          AuthKeys.MECHANISMS,
          WRONG,
          "nobody could connect: "
              + (mechanisms.names().contains("EXTERNAL") ? needs : "anonymous_login_user is none"));
    } else if (!certificates) {
      check.overrule(
          AuthKeys.MECHANISMS, (slot, value) -> value.equals("EXTERNAL"), IGNORED, needs);
    }
    if (!mechanisms.names().contains("EXTERNAL")) {
      check.ignoreAll("ssl_cert_login_.*", "auth_mechanisms does not name EXTERNAL");
    } else if (!config.get(AuthKeys.CERTIFICATE_NAME).equals("subject_alternative_name")) {
      check.ignoreAll(
          "ssl_cert_login_san_.*",
          "it needs " + AuthKeys.CERTIFICATE_NAME + " = subject_alternative_name");
    }
    if (!mechanisms.names().contains("ANONYMOUS") && mechanisms.anonymous() != null) {
      check.ignoreAll("anonymous_login_.*", "auth_mechanisms does not name ANONYMOUS");
    }
  }
}
