package dev.warren.internal.auth;

import static java.util.Objects.requireNonNull;

import dev.warren.auth.AuthBackend;
import dev.warren.auth.AuthCacheStore;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.auth.http.HttpBackend;
import dev.warren.internal.auth.ldap.LdapBackend;
import dev.warren.internal.auth.oauth.OAuthBackend;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes each backend that the settings name, once, and closes them. */
final class Backends implements AutoCloseable {
  private final AuthSettings settings;
  private final Chain.Surroundings node;
  private final Map<String, Backend> made = new HashMap<>();
  private final Map<String, Backend> cached = new HashMap<>();
  private @Nullable AnswerCache cache;

  Backends(AuthSettings settings, Chain.Surroundings node) {
    this.settings = settings;
    this.node = node;
  }

  /** Takes what {@code cache} stands for in this place. */
  Backend named(String name, String behindCache) {
    if (!name.equals(AuthSettings.CACHE)) {
      return made.computeIfAbsent(name, this::make);
    }
    Backend backend = made.computeIfAbsent(behindCache, this::make);
    return backend.isLocal()
        ? backend
        : cached.computeIfAbsent(behindCache, unused -> new CachedBackend(backend, openCache()));
  }

  private Backend make(String name) {
    return switch (name) {
      case AuthSettings.INTERNAL -> node.internal();
      case AuthSettings.HTTP -> metered(new HttpBackend(requireNonNull(settings.http())));
      case AuthSettings.LDAP ->
          metered(new LdapBackend(requireNonNull(settings.ldap()), node.regex()));
      case AuthSettings.OAUTH ->
          new OAuthBackend(requireNonNull(settings.oauth()), Clock.systemUTC());
      default ->
          metered(
              new PluginBackend(
                  find(node.backends().get(), AuthBackend::name, name, "auth_backends"),
                  settings.plugins().getOrDefault(name, Map.of())));
    };
  }

  private Backend metered(Backend backend) {
    return new MeteredBackend(backend, node.meters());
  }

  private AnswerCache openCache() {
    if (cache == null) {
      AuthSettings.Cache wanted = settings.cache();
      AuthCacheStore store =
          wanted.store().equals(AuthSettings.BUILT_IN_STORE)
              ? new CaffeineStore(wanted)
              : find(
                  node.stores().get(),
                  AuthCacheStore::name,
                  wanted.store(),
                  "auth_cache.cache_module");
      cache = new AnswerCache(store, wanted, node.meters());
    }
    return cache;
  }

  private static <T> T find(List<T> plugins, Function<T, String> nameOf, String name, String key) {
    List<T> found = plugins.stream().filter(plugin -> nameOf.apply(plugin).equals(name)).toList();
    if (found.size() != 1) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "%s names %s, which %s"
              .formatted(
                  key,
                  UserText.quote(name),
                  found.isEmpty()
                      ? "is not built in, and which no plugin provides"
                      : "several plugins provide"));
    }
    return found.get(0);
  }

  void clearCache() {
    if (cache != null) {
      cache.clear();
    }
  }

  @Override
  public void close() {
    made.values().forEach(Backend::close);
  }
}
