package dev.warren.internal.auth;

import dev.warren.internal.auth.http.HttpBackend;
import dev.warren.internal.auth.http.HttpSettings;
import dev.warren.internal.auth.ldap.LdapBackend;
import dev.warren.internal.auth.ldap.LdapSettings;
import dev.warren.internal.auth.oauth.OAuthBackend;
import dev.warren.internal.auth.oauth.OAuthSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a node's configuration says about logins and permissions.
 *
 * @param cached what {@code cache} stands for
 * @param recheckInterval how long a connection relies on an answer from outside the node
 * @param loginPauseMax the longest pause between repeated failed logins; zero for none
 * @param plugins each plugin backend's settings, by its name
 */
public record AuthSettings(
    List<Entry> entries,
    Entry cached,
    Cache cache,
    Duration recheckInterval,
    Duration loginPauseMax,
    @Nullable HttpSettings http,
    @Nullable LdapSettings ldap,
    @Nullable OAuthSettings oauth,
    Map<String, Map<String, String>> plugins) {
  public static final String INTERNAL = "internal";
  public static final String CACHE = "cache";
  public static final String HTTP = HttpBackend.NAME;
  public static final String LDAP = LdapBackend.NAME;
  public static final String OAUTH = OAuthBackend.NAME;
  public static final String BUILT_IN_STORE = "caffeine";

  public static final AuthSettings DEFAULT =
      new AuthSettings(
          List.of(new Entry(INTERNAL, INTERNAL)),
          new Entry(INTERNAL, INTERNAL),
          new Cache(BUILT_IN_STORE, Duration.ofSeconds(15), false, 100_000),
          Duration.ofMinutes(1),
          Duration.ofSeconds(2),
          null,
          null,
          null,
          Map.of());

  /** The names of who checks logins, and of who then checks permissions. */
  public record Entry(String authn, String authz) {}

  /** The size is for the built-in store. */
  public record Cache(String store, Duration timeToLive, boolean keepsRefusals, int entriesMax) {}
}
