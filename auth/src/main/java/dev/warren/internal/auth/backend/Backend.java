package dev.warren.internal.auth.backend;

import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A backend as the chain uses it. No method blocks; a future fails if the backend has no answer.
 */
public interface Backend extends AutoCloseable {
  String name();

  CompletableFuture<Login> logIn(Credentials credentials, Duration timeout);

  /** The credentials have a password only for a backend that {@link #needsPassword}. */
  CompletableFuture<Verdict> check(Identity user, Question question, Credentials credentials);

  /** Whether it answers checks at once from what the node has, so that nothing is to be cached. */
  default boolean isLocal() {
    return false;
  }

  /** Whether the password is a token that names the user. */
  default boolean takesTokens() {
    return false;
  }

  /** Whether it is given the password, too, when another backend has checked the login. */
  default boolean seesPassword() {
    return needsPassword();
  }

  /** Whether it needs the password for each check, so that a connection must keep it. */
  default boolean needsPassword() {
    return false;
  }

  /** As they are now. */
  default List<String> tags(Identity user) {
    return user.tags();
  }

  /** Why the user's connections must end, if they must. */
  default Optional<String> endOf(Identity user) {
    return Optional.empty();
  }

  /** Whether its password has been set anew since the login, or its token has expired. */
  default boolean isOutdated(Identity user) {
    return false;
  }

  /** False if every key of that exchange is allowed, until a user or a permission changes. */
  default boolean limitsTopics(Identity user, String vhost, String exchange) {
    return true;
  }

  @Override
  default void close() {}
}
