package dev.warren.internal.auth;

import dev.warren.internal.common.Recent;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * Slows guessing. After a few failures for one user from one address, further passwords are tried
 * one at a time, with a pause before each. The password that last worked does not wait, so a client
 * with a wrong one holds up no other.
 */
public final class LoginThrottle {
  static final int FREE_FAILURES = 3;

  private static final long FIRST_PAUSE_NANOS = Duration.ofMillis(125).toNanos();
  private static final long MEMORY_NANOS = Duration.ofMinutes(5).toNanos();

  /** Each takes about 300 bytes. */
  private static final int HISTORIES_MAX =
      (int) Math.min(50_000, Runtime.getRuntime().maxMemory() >> 13);

  private static final class History {
    int failures;
    long lastFailureNanos;
    long lastTurnNanos;
    String good = "";
    String bad = "";
  }

  /** One attempt. */
  public final class Turn {
    private final History history;
    private final String password;
    private boolean taken;

    private Turn(History history, String password) {
      this.history = history;
      this.password = password;
    }

    /**
     * Takes a place in the line, if one is needed and it has none, and gives how long to wait.
     * Gives nothing if that would be too long. Call it again before telling the result, since
     * guesses that were made together fail only later.
     */
    public Optional<Duration> take(Duration waitMax) {
      synchronized (history) {
        long now = clock.getAsLong();
        if (now - history.lastFailureNanos > MEMORY_NANOS) {
          history.failures = 0;
        }
        if (taken || history.failures < FREE_FAILURES || password.equals(history.good)) {
          return Optional.of(Duration.ZERO);
        }
        long pause =
            Math.min(
                pauseMaxNanos, FIRST_PAUSE_NANOS << Math.min(20, history.failures - FREE_FAILURES));
        // To repeat a wrong password is no guess.
        if (password.equals(history.bad)) {
          taken = true;
          return Optional.of(Duration.ofNanos(Math.min(pause, waitMax.toNanos())));
        }
        long wait = Math.max(0, history.lastTurnNanos + pause - now);
        if (wait > waitMax.toNanos()) {
          return Optional.empty();
        }
        taken = true;
        history.lastTurnNanos = now + wait;
        return Optional.of(Duration.ofNanos(wait));
      }
    }

    public void onAccepted() {
      synchronized (history) {
        history.good = password;
      }
    }

    public void onRefused() {
      synchronized (history) {
        history.failures = Math.min(history.failures + 1, 100);
        history.lastFailureNanos = clock.getAsLong();
        if (history.failures <= FREE_FAILURES) {
          history.lastTurnNanos = history.lastFailureNanos;
        }
        history.bad = password;
        history.good = history.good.equals(password) ? "" : history.good;
      }
    }
  }

  private final long pauseMaxNanos;
  private final LongSupplier clock;
  private final Fingerprints fingerprints = new Fingerprints();
  private final Recent<String, History> histories = new Recent<>(HISTORIES_MAX);

  /** The clock gives nanoseconds. */
  public LoginThrottle(Duration pauseMax, LongSupplier clock) {
    pauseMaxNanos = pauseMax.toNanos();
    this.clock = clock;
  }

  public Turn turnOf(String address, String user, String password) {
    // Directories take a name in any case, and with spaces round it.
    String who = fingerprints.of(address, user.strip().toLowerCase(Locale.ROOT));
    return new Turn(historyOf(who), fingerprints.of(user, password));
  }

  private synchronized History historyOf(String who) {
    History history = histories.get(who);
    if (history == null) {
      history = new History();
      histories.put(who, history);
    }
    return history;
  }
}
