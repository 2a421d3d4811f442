package dev.warren.internal.auth;

import static java.util.Objects.requireNonNull;

import dev.warren.auth.AuthBackend;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.auth.backend.CallPool;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a plugin's blocking checks off the caller's thread. */
final class PluginBackend implements Backend {
  private static final Logger LOG = LoggerFactory.getLogger(PluginBackend.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  private final AuthBackend plugin;
  private final String name;
  private final CallPool logins;
  private final CallPool checks;

  PluginBackend(AuthBackend plugin, Map<String, String> settings) {
    this.plugin = plugin;
    name = plugin.name();
    try {
      plugin.configure(settings);
    } catch (RuntimeException | LinkageError e) {
      throw new WarrenException(
          ErrorCode.INVALID_ARGUMENT,
          "cannot set up the backend "
              + name
              + " from auth_plugins."
              + name
              + ".*: "
              + UserText.escape(Futures.describe(e)),
          e);
    }
    logins = new CallPool(name, CallPool.THREADS);
    checks = new CallPool(name, CallPool.THREADS);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    return logins.run(() -> plugin.logIn(credentials), Collections.min(List.of(timeout, TIMEOUT)));
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    return checks.run(() -> settled(plugin.check(user, question)), TIMEOUT);
  }

  /** The plugin's code for a reason must not run later, on a network thread. */
  private static Verdict settled(Verdict verdict) {
    String reason = requireNonNull(verdict.reason(), "its reason is null");
    return verdict.isDisclosed() ? verdict : Verdict.of(verdict.isAllowed(), () -> reason);
  }

  @Override
  public void close() {
    logins.close();
    checks.close();
    try {
      plugin.close();
    } catch (RuntimeException e) {
      LOG.warn("Cannot close the backend {}", name, e);
    }
  }
}
