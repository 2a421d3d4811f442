package dev.warren.internal.config;

import dev.warren.auth.Credentials;
import dev.warren.internal.amqp.Mechanisms;
import dev.warren.internal.auth.AuthSettings;
import dev.warren.internal.auth.AuthSettings.Entry;
import dev.warren.internal.broker.access.PasswordRule;
import dev.warren.internal.tls.CertificateNames;
import dev.warren.internal.tls.Tls;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a configuration into the settings of logins, permissions and the listeners' TLS. */
public record AuthConfig(Configuration config) {
  public AuthSettings chain() {
    Set<String> used = backendsInUse();
    return new AuthSettings(
        entries(),
        cached(),
        new AuthSettings.Cache(
            config.get(AuthKeys.CACHE_STORE),
            config.get(AuthKeys.CACHE_TTL),
            config.get(AuthKeys.CACHE_REFUSALS),
            config.get(AuthKeys.CACHE_ENTRIES)),
        config.get(AuthKeys.RECHECK_INTERVAL),
        config.get(AuthKeys.LOGIN_PAUSE),
        used.contains(AuthSettings.HTTP) ? AuthKeys.http(config) : null,
        used.contains(AuthSettings.LDAP) ? LdapKeys.settings(config) : null,
        used.contains(AuthSettings.OAUTH) ? OAuthKeys.settings(config) : null,
        used.stream()
            .collect(
                Collectors.toMap(
                    name -> name,
                    name -> Slots.under(config.get(AuthKeys.PLUGIN_SETTINGS), name))));
  }

  List<Entry> entries() {
    Set<String> positions = new TreeSet<>(Key.NUMBERS_FIRST);
    Stream.of(AuthKeys.BACKENDS, AuthKeys.AUTHN, AuthKeys.AUTHZ)
        .forEach(key -> positions.addAll(config.get(key).keySet()));
    Function<Key<Map<String, String>>, Function<String, Optional<String>>> at =
        key -> position -> Optional.ofNullable(config.get(key).get(position));
    return positions.isEmpty()
        ? AuthSettings.DEFAULT.entries()
        : positions.stream()
            .map(
                position ->
                    entry(
                        at.apply(AuthKeys.BACKENDS).apply(position),
                        at.apply(AuthKeys.AUTHN).apply(position),
                        at.apply(AuthKeys.AUTHZ).apply(position)))
            .toList();
  }

  Entry cached() {
    return entry(
        config.get(AuthKeys.CACHED),
        config.get(AuthKeys.CACHED_AUTHN),
        config.get(AuthKeys.CACHED_AUTHZ));
  }

  /** A half that is not named is the whole, or else the other half. */
  private static Entry entry(
      Optional<String> whole, Optional<String> authn, Optional<String> authz) {
    String otherwise = whole.or(() -> authn).or(() -> authz).orElse(AuthSettings.INTERNAL);
    return new Entry(authn.orElse(otherwise), authz.orElse(otherwise));
  }

  /** With {@code cache}, and what it stands for. */
  Set<String> backendsInUse() {
    Set<String> used = new HashSet<>();
    for (Entry entry : entries()) {
      used.add(entry.authn());
      used.add(entry.authz());
      used.add(entry.authn().equals(AuthSettings.CACHE) ? cached().authn() : entry.authn());
      used.add(entry.authz().equals(AuthSettings.CACHE) ? cached().authz() : entry.authz());
    }
    return used;
  }

  public PasswordRule passwordRule() {
    String validator = config.get(AuthKeys.VALIDATOR);
    return new PasswordRule(
        validator.endsWith("length") ? config.get(AuthKeys.PASSWORD_LENGTH) : 0,
        validator.endsWith("regexp") ? config.get(AuthKeys.PASSWORD_PATTERN).orElse(null) : null);
  }

  public Mechanisms mechanisms() {
    List<String> names = config.get(AuthKeys.MECHANISMS);
    String anonymous = config.get(AuthKeys.ANONYMOUS_USER);
    return new Mechanisms(
        names.isEmpty()
            ? List.of("PLAIN", "AMQPLAIN", "ANONYMOUS")
            : names.stream().distinct().toList(),
        anonymous.equals("none")
            ? null
            : Credentials.of(anonymous, config.get(AuthKeys.ANONYMOUS_PASS)),
        new CertificateNames(
            config.get(AuthKeys.CERTIFICATE_NAME),
            config.get(AuthKeys.CERTIFICATE_NAME_TYPE),
            config.get(AuthKeys.CERTIFICATE_NAME_INDEX)));
  }

  /** Null unless some listener has TLS. It reads the files. */
  public @Nullable Tls listenerTls() {
    return hasTlsListener() ? new Tls(AuthKeys.LISTENER_TLS.settings(config, Slots.TOP)) : null;
  }

  boolean hasTlsListener() {
    return !config.get(AuthKeys.TLS_LISTENERS).isEmpty()
        || config.get(AuthKeys.ADMIN_TLS_LISTENER).isPresent();
  }
}
