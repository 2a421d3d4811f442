package dev.warren.internal.auth;

import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Times a backend's calls, by their kind and their outcome. */
final class MeteredBackend extends Wrapper {
  private final MeterRegistry meters;

  MeteredBackend(Backend backend, MeterRegistry meters) {
    super(backend);
    this.meters = meters;
  }

  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    return timed(
        "login", () -> backend.logIn(credentials, timeout), login -> login.identity().isPresent());
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    return timed(
        question.kind().name().toLowerCase(Locale.ROOT),
        () -> backend.check(user, question, credentials),
        Verdict::isAllowed);
  }

  private <T> CompletableFuture<T> timed(
      String check, Supplier<CompletableFuture<T>> call, Predicate<T> allows) {
    Timer.Sample sample = Timer.start(meters);
    return call.get()
        .whenComplete(
            (answer, failure) -> {
              String outcome =
                  failure != null ? "failed" : allows.test(answer) ? "allowed" : "denied";
              sample.stop(
                  Timer.builder("warren.auth.backend.calls")
                      .description("Logins and checks that a backend was asked")
                      .tags("backend", name(), "check", check, "outcome", outcome)
                      .register(meters));
            });
  }
}
