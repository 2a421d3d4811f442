package dev.warren.internal.broker;

import dev.warren.internal.broker.access.AccessControl;
import dev.warren.internal.broker.access.Caller;
import dev.warren.internal.broker.access.Guard;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.topology.Labels;
import dev.warren.model.ErrorCode;
import dev.warren.model.WarrenException;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Turns credentials into a {@link Caller}. */
public final class Logins {
  private static final Duration CATCH_UP_WAIT_MAX = Duration.ofSeconds(5);

  private final MetadataStore store;
  private final Requests requests;
  private final AccessControl access;
  private final Set<String> loopbackUsers;
  private final MeterRegistry meters;

  Logins(
      MetadataStore store,
      Requests requests,
      AccessControl access,
      Set<String> loopbackUsers,
      MeterRegistry meters) {
    this.store = store;
    this.requests = requests;
    this.access = access;
    this.loopbackUsers = loopbackUsers;
    this.meters = meters;
  }

  /**
   * Fails with {@code UNAUTHENTICATED}. Credentials that this node knows work without a majority,
   * so that an operator can look at a cluster in trouble. A node that may be behind does not call
   * others wrong: it catches up, or fails with {@code UNAVAILABLE}.
   */
  public CompletableFuture<Caller> authenticate(
      String user, String password, boolean fromLoopback, Duration timeout) {
    boolean confined = !fromLoopback && loopbackUsers.contains(user);
    Caller known = access.logIn(user, password);
    if (known != null && !confined) {
      return CompletableFuture.completedFuture(admitted(known));
    }
    Duration wait = timeout.compareTo(CATCH_UP_WAIT_MAX) < 0 ? timeout : CATCH_UP_WAIT_MAX;
    return requests.run(
        "authenticate",
        new Call(Caller.user(user), wait),
        confined
            ? CompletableFuture.completedFuture(store.localView())
            : requests.currentView(wait),
        request -> {
          Caller caller = confined ? null : access.logIn(user, password);
          if (caller != null) {
            return CompletableFuture.completedFuture(admitted(caller));
          }
          meters.counter("warren.auth.logins", "outcome", "refused").increment();
          // The same words whatever the password, so that a confined user's cannot be guessed.
          throw new WarrenException(
              ErrorCode.UNAUTHENTICATED,
              confined
                  ? Labels.user(user) + " can only connect via localhost"
                  : "login refused for " + Labels.user(user) + ": wrong user name or password");
        });
  }

  /** The caller's rights by this node's view, for operations that are not the broker's own. */
  public Guard guard(Caller caller) {
    return new Guard(access, caller);
  }

  private Caller admitted(Caller caller) {
    meters.counter("warren.auth.logins", "outcome", "accepted").increment();
    return caller;
  }
}
