package dev.warren.internal.auth;

import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Keys each answer by just what the backend sees, so that a new connection finds it. */
final class CachedBackend extends Wrapper {
  private record LoginKey(String backend, String fingerprint) {}

  private record CheckKey(String backend, Identity user, Question question) {}

  private final AnswerCache cache;
  private final Fingerprints fingerprints = new Fingerprints();

  CachedBackend(Backend backend, AnswerCache cache) {
    super(backend);
    this.cache = cache;
  }

  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    String user = credentials.user();
    String fingerprint =
        credentials
            .password()
            .map(password -> fingerprints.of(user, password))
            .orElseGet(() -> fingerprints.of(user));
    return cache.get(
        new LoginKey(name(), fingerprint),
        Login.class,
        () -> backend.logIn(credentials, timeout),
        login -> login.identity().isPresent());
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    return cache.get(
        new CheckKey(name(), user, question),
        Verdict.class,
        () -> backend.check(user, question, credentials),
        Verdict::isAllowed);
  }
}
