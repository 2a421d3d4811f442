package dev.warren.internal.auth;

import dev.warren.auth.AuthBackend;
import dev.warren.auth.AuthCacheStore;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Futures;
import dev.warren.internal.common.UserText;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Asks the configured backends in order. The first entry that accepts a login alone authorises it.
 */
public final class Chain implements AutoCloseable {
  /** What a backend that hangs must leave for each entry after it. */
  private static final Duration RESERVE = Duration.ofSeconds(1);

  private static final Pattern TOKEN = Pattern.compile("eyJ[\\w-]++\\.[\\w-]++\\.[\\w-]++");

  /**
   * What the node lends the chain.
   *
   * @param regex whether an expression is found in a text, in bounded time; it throws if it cannot
   *     tell
   */
  public record Surroundings(
      Backend internal,
      Supplier<List<AuthBackend>> backends,
      Supplier<List<AuthCacheStore>> stores,
      BiPredicate<String, String> regex,
      MeterRegistry meters) {}

  /**
   * How a login went.
   *
   * @param grant null if nobody accepted it
   * @param steps what each backend said, in order
   * @param unavailable set if the node itself could not tell, as when it may be behind
   */
  public record Attempt(
      @Nullable Grant grant, List<Decision> steps, @Nullable WarrenException unavailable) {}

  private record Link(Backend authn, Backend authz) {}

  private final Backends backends;
  private final List<Link> links = new ArrayList<>();
  private final Backend internal;
  private final Duration recheckInterval;

  public Chain(AuthSettings settings, Surroundings node) {
    backends = new Backends(settings, node);
    internal = node.internal();
    recheckInterval = settings.recheckInterval();
    try {
      for (AuthSettings.Entry entry : settings.entries()) {
        links.add(
            new Link(
                backends.named(entry.authn(), settings.cached().authn()),
                backends.named(entry.authz(), settings.cached().authz())));
      }
    } catch (RuntimeException e) {
      backends.close();
      throw e;
    }
  }

  /** Whether the secret has the form of a token, and some backend takes those. */
  public boolean isToken(String secret) {
    return links.stream().anyMatch(link -> link.authn().takesTokens())
        && TOKEN.matcher(secret).matches();
  }

  /** Whether every user who can log in is one that the cluster stores. */
  public boolean hasOnlyInternalUsers() {
    return links.stream()
        .allMatch(link -> link.authn().equals(internal) || link.authz().equals(internal));
  }

  /** The future never fails. */
  public CompletableFuture<Attempt> logIn(
      Credentials credentials, String address, Duration timeout) {
    return new Walk(links, credentials, address, timeout).from(0);
  }

  /** Likewise, among the backends that go by the token and not by the name. */
  public CompletableFuture<Attempt> logInByToken(
      Credentials credentials, String address, Duration timeout) {
    return new Walk(
            links.stream().filter(link -> link.authn().takesTokens()).toList(),
            credentials,
            address,
            timeout)
        .from(0);
  }

  /** What an internal user may do, whatever the chain. */
  public Grant internalGrant(String user) {
    var half = new Grant.Half(internal, new Identity(user, List.of()));
    return new Grant(half, half, Credentials.vouchedFor(user), "", recheckInterval);
  }

  /**
   * Gives the grant the rights of a new token. The future never fails, and gives what the backend
   * said.
   */
  public CompletableFuture<Attempt> renew(Grant grant, String token, Duration timeout) {
    return new Walk(
            List.of(new Link(grant.authenticator(), grant.authoriser())),
            Credentials.of(grant.user(), token),
            grant.address(),
            timeout)
        .from(0)
        .thenApply(
            attempt -> {
              Grant renewed = attempt.grant();
              if (renewed != null && renewed.user().equals(grant.user())) {
                grant.replaceWith(renewed);
              }
              return attempt;
            });
  }

  public void clearCache() {
    backends.clearCache();
  }

  @Override
  public void close() {
    backends.close();
  }

  /** One login on its way along some links. Its steps follow one another, on any thread. */
  private final class Walk {
    private final List<Link> way;
    private final Credentials credentials;
    private final String address;
    private final Deadline deadline;
    private final List<Decision> steps = new ArrayList<>();
    private @Nullable WarrenException unavailable;

    Walk(List<Link> way, Credentials credentials, String address, Duration timeout) {
      this.way = way;
      this.credentials = credentials;
      this.address = address;
      deadline = Deadline.after(timeout);
    }

    CompletableFuture<Attempt> from(int index) {
      if (index == way.size()) {
        return CompletableFuture.completedFuture(new Attempt(null, steps, unavailable));
      }
      return ask(way.get(index).authn(), credentials, index)
          .thenCompose(
              known -> known.map(user -> authorise(index, user)).orElseGet(() -> from(index + 1)));
    }

    private CompletableFuture<Attempt> authorise(int index, Grant.Half known) {
      Backend authz = way.get(index).authz();
      String user = known.identity().name();
      Credentials kept = credentialsOf(user, authz.needsPassword());
      return (authz.equals(known.backend())
              ? CompletableFuture.completedFuture(Optional.of(known))
              : ask(authz, credentialsOf(user, authz.seesPassword()), index))
          .thenCompose(
              found ->
                  found.isEmpty()
                      ? from(index + 1)
                      : CompletableFuture.completedFuture(
                          new Attempt(
                              new Grant(known, found.get(), kept, address, recheckInterval),
                              steps,
                              null)));
    }

    private Credentials credentialsOf(String user, boolean withPassword) {
      return credentials
          .password()
          .filter(password -> withPassword)
          .map(password -> Credentials.of(user, password))
          .orElseGet(() -> Credentials.vouchedFor(user));
    }

    private CompletableFuture<Optional<Grant.Half>> ask(
        Backend backend, Credentials given, int index) {
      int later = way.size() - index - 1;
      Duration left = deadline.remaining();
      Duration share =
          Collections.max(
              List.of(left.dividedBy(later + 1L), left.minus(RESERVE.multipliedBy(later))));
      return backend
          .logIn(given, share)
          .handle(
              (login, failure) -> {
                if (failure != null) {
                  onFailure(backend, given, Futures.cause(failure));
                  return Optional.empty();
                }
                steps.add(
                    new Decision(
                        backend.name(),
                        Verdict.of(login.identity().isPresent(), login::reason),
                        false));
                return login.identity().map(identity -> new Grant.Half(backend, identity));
              });
    }

    private void onFailure(Backend backend, Credentials given, Throwable failure) {
      if (backend.equals(internal) && failure instanceof WarrenException behind) {
        unavailable = behind;
      }
      steps.add(
          Decision.ofFailure(backend, "the login of " + UserText.quote(given.user()), failure));
    }
  }
}
