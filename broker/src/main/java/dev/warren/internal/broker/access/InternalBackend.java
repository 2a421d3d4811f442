package dev.warren.internal.broker.access;

import com.google.protobuf.ByteString;
import dev.warren.auth.Access;
import dev.warren.auth.Credentials;
import dev.warren.auth.Identity;
import dev.warren.auth.Login;
import dev.warren.auth.Question;
import dev.warren.auth.Verdict;
import dev.warren.internal.auth.AuthSettings;
import dev.warren.internal.auth.Fingerprints;
import dev.warren.internal.auth.backend.Backend;
import dev.warren.internal.auth.backend.CallPool;
import dev.warren.internal.auth.backend.Regex;
import dev.warren.internal.broker.validation.Patterns;
import dev.warren.internal.common.Deadline;
import dev.warren.internal.common.Recent;
import dev.warren.internal.common.UserText;
import dev.warren.internal.store.MetadataStore;
import dev.warren.internal.topology.Key;
import dev.warren.internal.topology.Labels;
import dev.warren.internal.topology.PasswordHash;
import dev.warren.internal.topology.Permission;
import dev.warren.internal.topology.TopicPermission;
import dev.warren.internal.topology.Topology;
import dev.warren.internal.topology.User;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers from the users and permissions that the cluster stores. */
final class InternalBackend implements Backend {
  private static final Pattern VARIABLE = Pattern.compile("\\{(username|vhost)}");
  private static final Duration CATCH_UP_WAIT_MAX = Duration.ofSeconds(5);
  private static final int SLOW_HASHES_AT_ONCE = 2;
  private static final int VERIFIED_MAX = 10_000;

  private final MetadataStore store;
  private final Patterns patterns;
  private final PasswordHash.Algorithm usual;
  private final CallPool hashing = new CallPool("hashing", SLOW_HASHES_AT_ONCE);
  private final Fingerprints fingerprints = new Fingerprints();

  /**
   * So that a slow hash is not worked out for each connection and admin call. A new password has
   * another key.
   */
  private final Recent<PasswordHash, String> verified = new Recent<>(VERIFIED_MAX);

  InternalBackend(MetadataStore store, Patterns patterns, PasswordHash.Algorithm usual) {
    this.store = store;
    this.patterns = patterns;
    this.usual = usual;
  }

  @Override
  public String name() {
    return AuthSettings.INTERNAL;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  private Topology topology() {
    return Topology.of(store.localView());
  }

  /**
   * Credentials that this node knows work without a majority, so that an operator can look at a
   * cluster in trouble. A node that may be behind does not call others wrong: it catches up, or
   * fails with {@code UNAVAILABLE}.
   */
  @Override
  public CompletableFuture<Login> logIn(Credentials credentials, Duration timeout) {
    boolean current = store.isServing();
    Deadline deadline = Deadline.after(timeout);
    return verify(credentials, timeout)
        .thenCompose(
            login ->
                current || login.identity().isPresent()
                    ? CompletableFuture.completedFuture(login)
                    : store
                        .read(Collections.min(List.of(deadline.remaining(), CATCH_UP_WAIT_MAX)))
                        .thenCompose(view -> verify(credentials, deadline.remaining())));
  }

  private CompletableFuture<Login> verify(Credentials credentials, Duration timeout) {
    User user = topology().users().get(credentials.user());
    String password = credentials.password().orElse(null);
    if (password == null) {
      return CompletableFuture.completedFuture(
          user == null
              ? Login.refuse("there is no such user")
              : Login.accept(new Identity(user.name(), user.tags()), "the user exists"));
    }
    // The time that a refusal takes must not tell whether the user exists.
    PasswordHash hash =
        user != null && user.password().isSet()
            ? user.password()
            : new PasswordHash(usual, ByteString.EMPTY);
    return matches(hash, password, timeout)
        .thenApply(
            right ->
                user != null && right
                    ? Login.accept(
                        new Identity(user.name(), user.tags(), hash), "the password is right")
                    : Login.refuse(
                        user == null
                            ? "there is no such user"
                            : hash.isSet() ? "the password is wrong" : "the user has no password"));
  }

  private CompletableFuture<Boolean> matches(PasswordHash hash, String password, Duration timeout) {
    if (hash.algorithm() != PasswordHash.Algorithm.ARGON2ID) {
      return CompletableFuture.completedFuture(Passwords.verify(hash, password));
    }
    String fingerprint = fingerprints.of(password);
    BooleanSupplier known = () -> fingerprint.equals(verified.get(hash));
    if (known.getAsBoolean()) {
      return CompletableFuture.completedFuture(true);
    }
    return hashing.run(
        () -> {
          // Of a crowd that reconnects at once, only the first needs the hash.
          boolean right = known.getAsBoolean() || Passwords.verify(hash, password);
          if (right) {
            verified.put(hash, fingerprint);
          }
          return right;
        },
        timeout);
  }

  @Override
  public List<String> tags(Identity identity) {
    User user = topology().users().get(identity.name());
    return user == null ? List.of() : user.tags();
  }

  @Override
  public Optional<String> endOf(Identity user) {
    return topology().users().get(user.name()) == null
        ? Optional.of(Labels.user(user.name()) + " is deleted")
        : Optional.empty();
  }

  @Override
  public boolean isOutdated(Identity identity) {
    User user = topology().users().get(identity.name());
    return user != null && identity.detail() != null && !user.password().equals(identity.detail());
  }

  @Override
  public boolean limitsTopics(Identity user, String vhost, String exchange) {
    return topology().topicPermissions().get(new Key(vhost, user.name(), exchange)) != null;
  }

  @Override
  public CompletableFuture<Verdict> check(
      Identity user, Question question, Credentials credentials) {
    return CompletableFuture.completedFuture(
        question.kind() == Question.Kind.TOPIC
            ? ofTopic(user.name(), question)
            : ofResource(user.name(), question));
  }

  private Verdict ofResource(String user, Question question) {
    Permission grant = topology().permissions().get(question.vhost(), user);
    if (grant == null || question.kind() == Question.Kind.VHOST) {
      return Verdict.of(
          grant != null,
          () -> "the user has " + (grant == null ? "no " : "") + "permissions in this vhost");
    }
    String expression =
        switch (question.access()) {
          case CONFIGURE -> grant.configure();
          case WRITE -> grant.write();
          case READ -> grant.read();
        };
    return judge("permission", question.access(), expression, question.name());
  }

  private Verdict ofTopic(String user, Question question) {
    TopicPermission grant =
        topology().topicPermissions().get(new Key(question.vhost(), user, question.name()));
    if (grant == null) {
      return Verdict.of(
          true,
          () -> "the user has no topic permissions for this exchange, so every key is allowed");
    }
    String expression =
        VARIABLE
            .matcher(question.access() == Access.WRITE ? grant.write() : grant.read())
            .replaceAll(
                variable ->
                    Matcher.quoteReplacement(
                        Regex.literal(
                            variable.group(1).equals("vhost") ? question.vhost() : user)));
    return judge("topic permission", question.access(), expression, question.routingKey());
  }

  private Verdict judge(String kind, Access access, String expression, String name) {
    boolean found = expression.isEmpty() ? name.isEmpty() : patterns.isFound(expression, name);
    return Verdict.of(
        found,
        () ->
            "the %s %s %s %s %s"
                .formatted(
                    access.text(),
                    kind,
                    UserText.quote(expression),
                    found ? "matches" : "does not match",
                    UserText.quote(name)));
  }

  @Override
  public void close() {
    hashing.close();
  }
}
